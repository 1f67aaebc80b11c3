"""Signals, forks, threads and exits."""

import pytest


@pytest.mark.parametrize(
    "work",
    [
        "huf.compress(bytes(1 << 20) + os.urandom(1 << 20), 9); huf.open(os.devnull, 'w').close()",
        "huf.open(stalled).read()",
        "huf.open(stalled, columns=[1]).read()",
        "list(huf.grep('x', stalled))",
    ],
)
def test_ctrl_c_is_heeded(python, work):
    script = f"""
        import os, signal, huf
        reading, writing = os.pipe()
        os.write(writing, huf.compress(os.urandom(999))[:500])
        stalled = open(reading, "rb", buffering=0)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            while True:
                {work}
        except KeyboardInterrupt:
            print("stopped")
    """
    assert python(script) == "stopped\n"


def test_other_threads_run_while_one_waits(python):
    script = """
        import os, threading, huf
        data = os.urandom(3 << 20)
        reading, writing = os.pipe()
        def write():
            with open(writing, "wb") as pipe, huf.open(pipe, "w", 1) as file:
                file.write(data)
        threading.Thread(target=write).start()
        with open(reading, "rb") as pipe:
            print(huf.open(pipe).read() == data)
    """
    assert python(script) == "True\n"


def test_a_forked_child_works_and_leaves_its_parents_files_alone(python):
    script = """
        import os, sys, huf
        data = os.urandom(1 << 20) * 4
        with huf.open("a", "w", 1, threads=2) as file:
            file.write(data)
        reader, writer = huf.open("a", threads=2), huf.open("b", "w", 1, threads=2)
        start = reader.read(10)
        writer.write(data + b"buffered")
        if os.fork() == 0:
            assert start + reader.read() == data
            assert huf.decompress(huf.compress(data, 1, threads=2)) == data
            sys.exit()
        assert os.wait()[1] == 0
        writer.close()
        print(start + reader.read() == data, huf.open("b").read() == data + b"buffered")
    """
    assert python(script) == "True True\n"


def test_exiting_in_the_middle_of_work_is_quiet(python):
    script = """
        import io, threading, time, huf
        class Slow(io.BytesIO):
            def read(self, size):
                time.sleep(0.001)
                return super().read(min(size, 100))
        packed = huf.compress(b"a,b\\n" * 1000) * 5000
        def forever(work):
            while True:
                work()
        for work in (lambda: huf.open(Slow(packed)).read(), lambda: huf.compress(packed)):
            threading.Thread(target=forever, args=[work], daemon=True).start()
        lines = huf.grep("absent", Slow(packed))
        writer = huf.open("a", "wt")
        writer.write("text")
        time.sleep(0.1)
    """
    assert python(script) == ""
    assert python("import huf; print(huf.open('a').read())") == "b'text'\n"


def test_streaming_keeps_memory_flat(python):
    script = """
        import os, resource, huf
        def peak_after(mebibytes):
            piece = os.urandom(1 << 20)
            with huf.open("a", "w", 1, threads=2) as file:
                for _ in range(mebibytes):
                    file.write(piece)
            with huf.open("a", threads=2) as file:
                while file.read(1 << 20):
                    pass
            os.remove("a")
            return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        small = peak_after(16)
        print(peak_after(160) < 2 * small)
    """
    assert python(script) == "True\n"
