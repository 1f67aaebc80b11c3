//! A scratch directory to run `huff` in, and the checks on how a run ended.

use std::fs::{self, Metadata};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

const HUFF: &str = env!("CARGO_BIN_EXE_huff");
/// Turns a hang into a failure. No test is about speed.
const PATIENCE: Duration = Duration::from_secs(120);

/// The user and the group that stand in for root, who passes every check of permissions.
pub const NOBODY: u32 = 65_534;

pub fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A sandbox with `contents` in the file `in`, and the same compressed at level 1 in `in.huf`.
    pub fn with(contents: &[u8]) -> Self {
        let sandbox = Self::new();
        sandbox.write("in", contents);
        sandbox.write("in.huf", huff::compress_with(contents, &huff::Options::new().level(1)).unwrap());
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// About the name itself, even if that is a link.
    pub fn metadata(&self, name: &str) -> Metadata {
        fs::symlink_metadata(self.path(name)).unwrap()
    }

    /// All the names at the top, hidden ones too, in order and with spaces between them.
    pub fn names(&self) -> String {
        let name =
            |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().to_string_lossy().into_owned();
        let mut names: Vec<_> = fs::read_dir(self.0.path()).unwrap().map(name).collect();
        names.sort();
        names.join(" ")
    }

    /// A shell that finds `huff`, and stops at the first command that fails.
    pub fn shell(&self, script: &str) -> Command {
        let path =
            format!("{}:{}", Path::new(HUFF).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("bash");
        shell.args(["-e", "-o", "pipefail", "-c", script]).current_dir(self.0.path()).env("PATH", path);
        shell.env("LC_ALL", "C").env_remove("BASH_ENV");
        shell
    }

    #[must_use]
    pub fn run(&self, script: &str) -> Outcome {
        Outcome::running(script, self.shell(script))
    }

    /// Runs `script` as someone who is not root, and who owns the sandbox itself.
    #[must_use]
    pub fn as_user(&self, script: &str) -> Outcome {
        if !is_root() {
            return self.run(script);
        }
        // The binary may lie where only root can reach it.
        let programs = TempDir::new().unwrap();
        let place = programs.path().display();
        self.ok(&format!(
            "chown {NOBODY}:{NOBODY} .; chmod 755 '{place}'; install -m 755 '{HUFF}' '{place}'"
        ));
        let mut shell = self.shell(script);
        shell.uid(NOBODY).gid(NOBODY).env("PATH", format!("{place}:/usr/bin:/bin"));
        Outcome::running(script, shell)
    }

    /// Runs `script` on a system where each of the `calls` fails with `errno`. With a `descriptor`,
    /// they fail only for that one.
    #[cfg(target_os = "linux")]
    #[must_use]
    pub fn refusing(
        &self,
        calls: &[libc::c_long],
        descriptor: Option<u64>,
        errno: i32,
        script: &str,
    ) -> Outcome {
        use seccompiler::{
            BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
            SeccompRule,
        };
        let only = |descriptor| {
            let condition = SeccompCondition::new(0, SeccompCmpArgLen::Dword, SeccompCmpOp::Eq, descriptor);
            SeccompRule::new(vec![condition.unwrap()]).unwrap()
        };
        // A `long` has 32 bits on some targets.
        #[allow(clippy::useless_conversion)]
        let rules = calls.iter().map(|&call| (call.into(), Vec::from_iter(descriptor.map(only)))).collect();
        let (refusal, cpu) = (SeccompAction::Errno(errno as u32), std::env::consts::ARCH.try_into().unwrap());
        let filter = SeccompFilter::new(rules, SeccompAction::Allow, refusal, cpu).unwrap();
        // The filter binds the thread that sets it and what that starts, so it gets a thread of its own.
        let run = || {
            seccompiler::apply_filter(&BpfProgram::try_from(filter).unwrap()).unwrap();
            self.run(script)
        };
        std::thread::scope(|scope| scope.spawn(run).join().unwrap())
    }

    /// Runs `script`, which must succeed in silence, and returns its standard output.
    #[track_caller]
    pub fn ok(&self, script: &str) -> Vec<u8> {
        self.run(script).succeeds()
    }

    #[track_caller]
    pub fn text(&self, script: &str) -> String {
        String::from_utf8(self.ok(script)).unwrap()
    }

    /// Starts `script` with a pipe on each of its three streams.
    pub fn spawn(&self, script: &str) -> Child {
        self.shell(script)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Waits for `huff` to make a temporary file, and returns its name.
    pub fn wait_for_temporary(&self) -> String {
        wait_for(|| self.names().split(' ').find(|name| name.starts_with(".huff-")).map(String::from))
    }
}

impl Drop for Sandbox {
    /// Read-only directories would keep anyone but root from cleaning up.
    fn drop(&mut self) {
        let _ = self.shell("chmod -R u+rwX .").output();
    }
}

#[track_caller]
pub fn wait_for<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(started.elapsed() < PATIENCE, "waited in vain");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// How a run ended.
pub struct Outcome {
    script: String,
    pub output: Output,
    pub stderr: String,
}

impl Outcome {
    fn new(script: &str, output: Output) -> Self {
        Self { script: script.into(), stderr: String::from_utf8_lossy(&output.stderr).into(), output }
    }

    pub fn running(script: &str, command: Command) -> Self {
        Self::new(script, assert_cmd::Command::from_std(command).timeout(PATIENCE).output().unwrap())
    }

    /// Waits for `child` to end by itself: its input stays open.
    pub fn of(mut child: Child) -> Self {
        wait_for(|| child.try_wait().unwrap());
        Self::new("the child", child.wait_with_output().unwrap())
    }

    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!((self.output.status.code(), &*self.stderr), (Some(0), ""), "{}", self.script);
        self.output.stdout
    }

    #[track_caller]
    pub fn warns(self, words: &str) {
        self.ends(0, words);
    }

    /// Returns what reached standard output all the same.
    #[track_caller]
    pub fn fails(self, words: &str) -> Vec<u8> {
        self.ends(1, words)
    }

    #[track_caller]
    pub fn misuses(self, words: &str) {
        assert_eq!(self.ends(2, words), b"");
    }

    /// Checks the status, and that standard error is one line with `words` in it.
    #[track_caller]
    fn ends(self, status: i32, words: &str) -> Vec<u8> {
        let Self { script, output, stderr } = self;
        assert_eq!(output.status.code(), Some(status), "{script}: {stderr}");
        let is_one_line = stderr.starts_with("huff: ") && stderr.lines().count() == 1;
        assert!(is_one_line && stderr.contains(words), "{script}: wanted {words:?} in {stderr:?}");
        output.stdout
    }
}
