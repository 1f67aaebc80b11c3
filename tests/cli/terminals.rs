//! What reaches a terminal, and what is read from one.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};

use rustix::fs::OFlags;
use rustix::pty::{self, OpenptFlags};

use crate::common::{BLOCK, noise};
use crate::sandbox::{Outcome, Sandbox, wait_for};

/// A pseudo-terminal, which a script reaches by its `name`.
struct Terminal {
    name: String,
    screen: File,
    /// Kept open, so that the terminal outlives each script.
    device: File,
    shown: Vec<u8>,
}

impl Terminal {
    fn new() -> Self {
        let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
        rustix::fs::fcntl_setfl(&screen, OFlags::NONBLOCK).unwrap();
        let name = pty::ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
        let device = File::options().write(true).custom_flags(libc::O_NOCTTY).open(&name).unwrap();
        Self { name, screen: screen.into(), device, shown: Vec::new() }
    }

    /// Whether `text` has appeared so far.
    fn shows(&mut self, text: &str) -> bool {
        // This always ends by failing, when there is no more to read yet.
        let _ = self.screen.read_to_end(&mut self.shown);
        String::from_utf8_lossy(&self.shown).contains(text)
    }

    /// All that has been written since the last call.
    fn take(&mut self) -> String {
        self.device.write_all(b"<end>").unwrap();
        wait_for(|| self.shows("<end>").then_some(()));
        String::from_utf8_lossy(&std::mem::take(&mut self.shown)).replace("<end>", "")
    }
}

#[test]
fn compressed_bytes_are_written_to_a_terminal_only_by_force() {
    let (sandbox, mut terminal) = (Sandbox::with(b"text"), Terminal::new());
    let tty = terminal.name.clone();
    for command in ["huff compress -c in >", "huff < in >", "huff compress --format gzip in"] {
        sandbox.run(&format!("{command} {tty}")).fails("not written to a terminal");
    }
    assert_eq!(terminal.take(), "");
    sandbox.ok(&format!("huff compress -cf in > {tty}"));
    assert!(terminal.take().contains("HUF"));
}

#[test]
fn compressed_bytes_are_not_read_from_a_terminal() {
    let (sandbox, terminal) = (Sandbox::new(), Terminal::new());
    for command in ["-d", "decompress - out", "test", "list"] {
        sandbox.run(&format!("huff {command} < {}", terminal.name)).fails("not read from a terminal");
    }
}

#[test]
fn restored_text_is_printed_and_the_device_is_left_as_it_was() {
    let (sandbox, mut terminal) = (Sandbox::with(b"text"), Terminal::new());
    let (tty, before) = (terminal.name.clone(), terminal.device.metadata().unwrap());
    sandbox.ok(&format!("huff -d < in.huf > {tty}; huff decompress in.huf {tty}"));
    assert_eq!(terminal.take(), "texttext");
    let after = std::fs::metadata(tty).unwrap();
    assert!(after.file_type().is_char_device() && after.permissions() == before.permissions());
}

#[test]
fn typed_input_ends_at_the_first_end_of_file() {
    let (sandbox, mut terminal) = (Sandbox::new(), Terminal::new());
    terminal.screen.write_all(b"typed\n\x04").unwrap();
    assert_eq!(sandbox.text(&format!("huff compress - out < {}; huff -d < out", terminal.name)), "typed\n");
}

#[test]
fn bare_huff_at_a_terminal_shows_help() {
    let (sandbox, terminal) = (Sandbox::new(), Terminal::new());
    assert_eq!(sandbox.text(&format!("huff < {}", terminal.name)), sandbox.text("huff -h"));
}

#[test]
fn inspect_does_not_wait_in_silence_for_typing() {
    let (sandbox, terminal) = (Sandbox::new(), Terminal::new());
    sandbox.run(&format!("huff inspect --tree < {}", terminal.name)).misuses("nothing to inspect");
}

#[test]
fn inspect_uses_colour_at_a_terminal_unless_that_is_refused() {
    let (sandbox, mut terminal) = (Sandbox::new(), Terminal::new());
    for (settings, coloured) in
        [("TERM=xterm NO_COLOR=", true), ("TERM=xterm NO_COLOR=1", false), ("TERM=dumb NO_COLOR=", false)]
    {
        sandbox.ok(&format!("{settings} huff inspect --text abb --tree > {}", terminal.name));
        assert_eq!(terminal.take().contains('\x1b'), coloured, "{settings}");
    }
}

#[test]
fn progress_shows_at_a_terminal_once_the_work_has_taken_a_moment() {
    let (sandbox, mut terminal, mut quiet_terminal) = (Sandbox::new(), Terminal::new(), Terminal::new());
    // The two that must stay silent start first, so they have run longer when the third shows its bar.
    let mut children = Vec::new();
    for rest in
        [format!("-q - a 2> {}", quiet_terminal.name), "- b".into(), format!("- c 2> {}", terminal.name)]
    {
        let mut child = sandbox.spawn(&format!("TERM=xterm huff compress {rest}"));
        child.stdin.as_mut().unwrap().write_all(&noise(3 * BLOCK)).unwrap();
        children.push(child);
    }
    wait_for(|| {
        children.iter_mut().for_each(|child| child.stdin.as_mut().unwrap().write_all(b"more").unwrap());
        terminal.shows("B/s").then_some(())
    });
    for mut child in children {
        drop(child.stdin.take());
        Outcome::of(child).succeeds();
    }
    assert!(terminal.take().ends_with("\x1b[2K"), "the bar is cleared");
    assert_eq!(quiet_terminal.take(), "");
}

#[test]
fn a_doubtful_replacement_is_asked_about_at_a_terminal() {
    let (sandbox, mut terminal) = (Sandbox::with(b"text"), Terminal::new());
    let line = format!("huff compress empty in.huf < {0} 2> {0}", terminal.name);
    sandbox.write("empty", "");
    for (answer, outcome) in [("\n", "1 text"), ("no\n", "1 text"), ("\x04", "1 text"), ("Y\n", "")] {
        terminal.screen.write_all(answer.as_bytes()).unwrap();
        assert_eq!(sandbox.text(&format!("{line} || printf '%s ' $?; huff -dc in.huf")), outcome);
        assert!(terminal.take().contains("in.huf: has contents, and the input is empty; replace it?"));
    }
    sandbox.ok(&format!("huff -f in; {line} -f"));
    assert!(terminal.take().contains("replacing it"));
    assert_eq!(sandbox.names(), "empty in in.huf");
}

#[test]
#[cfg(target_os = "linux")]
fn the_answer_comes_from_the_terminal_when_the_input_is_a_pipe() {
    let (sandbox, mut terminal) = (Sandbox::with(b"text"), Terminal::new());
    terminal.screen.write_all(b"n\n").unwrap();
    let tty = &terminal.name;
    sandbox.ok(&format!("! setsid -wc bash -c 'true | huff compress - in.huf' < {tty} 2> {tty} || exit 9"));
    assert_eq!(sandbox.ok("huff -dc in.huf"), b"text");
}
