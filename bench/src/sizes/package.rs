//! Public packages, fetched with their registry's own client and pinned by digest.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha256};

/// Some wheels differ by platform, so one is named.
const PIP_DOWNLOAD: &str =
    "-m pip download --no-deps --only-binary :all: --platform manylinux2014_x86_64 --python-version 3.11";

/// A download whose digest has been checked.
pub struct Package {
    path: PathBuf,
    is_wheel: bool,
}

impl Package {
    /// Takes the package from `cache`, or else downloads it there.
    pub fn fetch(registry: &str, name: &str, digest: &str, cache: &Path) -> Result<Self> {
        let (program, arguments) = match registry {
            "pypi" => ("python3", PIP_DOWNLOAD),
            "npm" => ("npm", "pack --ignore-scripts"),
            _ => bail!("{registry} is neither pypi nor npm"),
        };
        let path = cache.join(digest);
        if !path.exists() {
            fs::create_dir_all(cache)?;
            let folder = tempfile::tempdir_in(cache)?;
            output(Command::new(program).args(arguments.split(' ')).arg(name).current_dir(&folder))?;
            let download = fs::read_dir(&folder)?.next().context("nothing was downloaded")??.path();
            let found: String =
                Sha256::digest(fs::read(&download)?).iter().map(|byte| format!("{byte:02x}")).collect();
            ensure!(found == digest, "{name} has the digest {found}, not {digest}");
            fs::rename(download, &path)?;
        }
        Ok(Self { path, is_wheel: registry == "pypi" })
    }

    pub fn file(&self, member: &str) -> Result<Vec<u8>> {
        let (program, option) = if self.is_wheel { ("unzip", "-p") } else { ("tar", "-xzOf") };
        output(Command::new(program).arg(option).arg(&self.path).arg(member))
    }
}

fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(output.stdout)
}
