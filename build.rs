//! Links a release build of the command statically on Linux with glibc, where that works.
//!
//! Loading three shared libraries takes longer than compressing a small file. `crt-static` is the usual
//! cure, but a package cannot set it for `cargo install`, and without `--target` it breaks procedural
//! macros. So the linker gets a directory in which each `libX.so` is a script that names `libX.a`.
//!
//! A trial program is linked and run that way first. If that fails, as it does without a static glibc,
//! or if `HUFF_LINK=dynamic` is set, the command is linked as usual. The library is never affected.

use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

/// Each library that `rustc` asks for, and the archives that stand in for it.
const LIBRARIES: [(&str, &[&str]); 7] = [
    ("gcc_s", &["gcc_eh", "gcc"]),
    ("util", &["util"]),
    ("rt", &["rt"]),
    ("pthread", &["pthread"]),
    ("m", &["m"]),
    ("dl", &["dl"]),
    ("c", &["c", "gcc_eh", "gcc"]),
];

/// Uses what a wrong link would break: threads, unwinding and the mathematical functions.
const TRIAL: &str = "fn main() {
    assert!(std::thread::spawn(|| panic!()).join().is_err());
    assert!(std::hint::black_box(8_f64).log2() == 3.0);
}";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=HUFF_LINK");
    let is_wanted = setting("CARGO_FEATURE_CLI") == "1"
        && setting("PROFILE") == "release"
        && setting("TARGET").ends_with("-linux-gnu")
        && setting("TARGET") == setting("HOST")
        && !setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static")
        && setting("HUFF_LINK") != "dynamic";
    if is_wanted && let Ok(arguments) = static_arguments(Path::new(&setting("OUT_DIR"))) {
        arguments.iter().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
    }
}

fn setting(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Writes the scripts into `directory`, and returns the linker's arguments if the trial passes.
fn static_arguments(directory: &Path) -> io::Result<[String; 2]> {
    for (shared, archives) in LIBRARIES {
        let archives = Vec::from_iter(archives.iter().map(|name| format!("-l:lib{name}.a")));
        fs::write(directory.join(format!("lib{shared}.so")), format!("GROUP({})\n", archives.join(" ")))?;
    }
    // It stays position-independent, so its addresses are still random.
    let arguments = [format!("-L{}", directory.display()), "-static-pie".into()];

    let (source, trial) = (directory.join("trial.rs"), directory.join("trial"));
    fs::write(&source, TRIAL)?;
    let mut rustc = Command::new(setting("RUSTC"));
    rustc.arg(source).arg("-o").arg(&trial);
    rustc.args(setting("CARGO_ENCODED_RUSTFLAGS").split('\x1F').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    let passes = rustc.output()?.status.success() && Command::new(trial).output()?.status.success();
    if passes { Ok(arguments) } else { Err(io::Error::other("the trial failed")) }
}
