//! The commands that make a contender compress and restore.

use super::contender::{Contender, Front, Tool};

/// The names, in the scratch directory, of the input and of its copy.
pub const ORIGINAL: &str = "original";
pub const RESTORED: &str = "restored";

/// One process, or two with a pipe between them, to be run in the scratch directory.
pub struct Invocation {
    /// Each is a program and its arguments. `huff` and `bench` stand for our own.
    pub stages: Vec<Vec<String>>,
    /// The file that it makes.
    pub output: String,
    pub writes: Writes,
    /// How many threads the tool may use.
    pub threads: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writes {
    /// It makes the output by name.
    Itself,
    StandardOutput,
    /// Into a directory of that name, which must exist.
    Inside,
}

/// The commands that compress into `packed` and restore from it, with `threads` if the tool can use them.
pub fn invocations(contender: &Contender, threads: u32, packed: &str) -> [Invocation; 2] {
    let [(compress, compress_threads), (restore, restore_threads)] =
        tool_alone(contender, contender.threads.unwrap_or(threads));
    let (piped, itself) = (Writes::StandardOutput, Writes::Itself);
    let [(compress, writes), (restore, restores)] = match (contender.front, contender.tool) {
        (Some(Front::Tar), _) => [
            (format!("tar -cf - {ORIGINAL} | {compress}"), piped),
            (format!("{restore} {packed} | tar -xf - -C {RESTORED}"), Writes::Inside),
        ],
        (Some(Front::Shuffle(width)), _) => [
            (format!("bench shuffle {width} {ORIGINAL} | {compress}"), piped),
            (format!("{restore} {packed} | bench shuffle --undo {width}"), piped),
        ],
        (None, Tool::Huff | Tool::Lz4) => [
            (format!("{compress} {ORIGINAL} {packed}"), itself),
            (format!("{restore} {packed} {RESTORED}"), itself),
        ],
        (None, Tool::Zstd) => [
            (format!("{compress} {ORIGINAL} -o {packed}"), itself),
            (format!("{restore} {packed} -o {RESTORED}"), itself),
        ],
        (None, Tool::Dd) => [
            (format!("{compress} if={ORIGINAL} of={packed}"), itself),
            (format!("{restore} if={packed} of={RESTORED}"), itself),
        ],
        (None, Tool::Zip) => [
            (format!("{compress} {packed} {ORIGINAL}"), itself),
            (format!("{restore} {packed} -d {RESTORED}"), itself),
        ],
        (None, _) => [(format!("{compress} {ORIGINAL}"), piped), (format!("{restore} {packed}"), piped)],
    };
    [(compress, packed, writes, compress_threads), (restore, RESTORED, restores, restore_threads)].map(
        |(line, output, writes, threads)| {
            let stages = line.split(" | ").map(|stage| stage.split_whitespace().map(Into::into).collect());
            Invocation { stages: stages.collect(), output: output.into(), writes, threads }
        },
    )
}

/// Each direction's command without the names of files, and the threads that it may use.
fn tool_alone(contender: &Contender, threads: u32) -> [(String, u32); 2] {
    let options = contender.options.join(" ");
    let to_pipe = if contender.front.is_some() { "-c" } else { "" };
    // A reader refuses a very long window unless it is allowed.
    let long =
        contender.options.iter().find(|option| option.starts_with("--long=")).map_or("", String::as_str);
    match contender.tool {
        Tool::Huff => {
            // The course's layouts have no magic number to be recognised by.
            let layout = contender.format().filter(|format| !["huf", "gzip", "zip"].contains(format));
            let layout = layout.map_or(String::new(), |layout| format!("--format {layout}"));
            [
                (format!("huff compress -T{threads} {to_pipe} {options}"), threads),
                (format!("huff decompress -T{threads} {to_pipe} {layout} {long}"), threads),
            ]
        }
        Tool::Zstd => {
            // Even with -T1, zstd would compress, read and write on threads of their own.
            let (workers, io) = match threads {
                1 => ("--single-thread".into(), "--no-asyncio"),
                _ => (format!("-T{threads}"), ""),
            };
            [
                (format!("zstd -q {workers} {io} {to_pipe} {options}"), threads),
                (format!("zstd -qd {io} {to_pipe} {long}"), 1),
            ]
        }
        Tool::Pigz => {
            [(format!("pigz -cn -p{threads} {options}"), threads), (format!("pigz -cd -p{threads}"), threads)]
        }
        Tool::Xz => {
            [(format!("xz -c -T{threads} {options}"), threads), (format!("xz -cd -T{threads}"), threads)]
        }
        Tool::Gzip => [(format!("gzip -cn {options}"), 1), ("gzip -cd".into(), 1)],
        Tool::Libdeflate => [(format!("libdeflate-gzip -c {options}"), 1), ("libdeflate-gzip -cd".into(), 1)],
        Tool::Bzip2 => [(format!("bzip2 -c {options}"), 1), ("bzip2 -cd".into(), 1)],
        Tool::Lz4 => [(format!("lz4 -qz {to_pipe} {options}"), 1), (format!("lz4 -qd {to_pipe}"), 1)],
        Tool::Zip => [(format!("zip -qry {options}"), 1), ("unzip -q".into(), 1)],
        Tool::Dd => [(); 2].map(|()| (format!("dd {options}"), 1)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(contender: &str, threads: u32) -> [String; 2] {
        invocations(&contender.parse().unwrap(), threads, "packed")
            .map(|call| call.stages.iter().map(|words| words.join(" ")).collect::<Vec<_>>().join(" | "))
    }

    #[test]
    fn only_a_layout_without_a_magic_number_is_named_when_restoring() {
        assert_eq!(lines("huff -9", 2)[0], "huff compress -T2 -9 original packed");
        assert_eq!(lines("huff --format gzip", 2)[1], "huff decompress -T2 packed restored");
        assert_eq!(lines("huff --format=hbt", 2)[1], "huff decompress -T2 --format hbt packed restored");
    }

    #[test]
    fn zstd_on_one_thread_starts_no_other() {
        assert_eq!(
            lines("zstd -3", 1),
            [
                "zstd -q --single-thread --no-asyncio -3 original -o packed",
                "zstd -qd --no-asyncio packed -o restored"
            ]
        );
    }

    #[test]
    fn a_front_is_undone_behind_the_tool() {
        assert_eq!(
            lines("tar zstd -3 -T2", 1),
            ["tar -cf - original | zstd -q -T2 -c -3", "zstd -qd -c packed | tar -xf - -C restored"]
        );
    }
}
