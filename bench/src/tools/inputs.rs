//! What is compressed: the files as they are, or inputs that are made from them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// How many slices of each size are taken from each file.
const SLICES: usize = 10;
/// In a far repeat, one byte in this many is changed.
const CHANGE_EVERY: usize = 100_000;

/// What one table is about. Each of its paths is compressed by itself, and their figures add up.
pub struct Input {
    pub name: String,
    pub paths: Vec<PathBuf>,
}

pub fn whole(files: &[PathBuf]) -> Vec<Input> {
    files.iter().map(|path| Input { name: crate::short_name(path), paths: vec![path.clone()] }).collect()
}

/// For each size, slices from evenly spaced places in all the files. They are written into `folder`.
pub fn slices(files: &[PathBuf], sizes: &[usize], folder: &Path) -> Result<Vec<Input>> {
    let name = |size| format!("{} slices of {size} bytes", SLICES * files.len());
    let mut inputs: Vec<Input> =
        sizes.iter().map(|size| Input { name: name(size), paths: Vec::new() }).collect();
    for file in files {
        let bytes = read(file)?;
        for (input, &size) in inputs.iter_mut().zip(sizes) {
            ensure!(bytes.len() >= size, "{} has fewer than {size} bytes", file.display());
            for nth in 0..SLICES {
                let path = folder.join(format!("{size}-{}", input.paths.len()));
                fs::write(&path, &bytes[(bytes.len() - size) / (2 * SLICES) * (2 * nth + 1)..][..size])?;
                input.paths.push(path);
            }
        }
    }
    Ok(inputs)
}

/// One file in `folder`: all the files, and then the first again with a few changes.
pub fn far_repeat(files: &[PathBuf], folder: &Path) -> Result<Vec<Input>> {
    let mut parts = files.iter().map(|file| read(file)).collect::<Result<Vec<_>>>()?;
    let mut again = parts[0].clone();
    again.iter_mut().step_by(CHANGE_EVERY).for_each(|byte| *byte ^= 1);
    parts.push(again);
    let path = folder.join("joined");
    fs::write(&path, parts.concat())?;
    let names: Vec<String> = files.iter().chain(&files[..1]).map(|file| crate::short_name(file)).collect();
    Ok(vec![Input { name: names.join(" + "), paths: vec![path] }])
}

fn read(file: &Path) -> Result<Vec<u8>> {
    fs::read(file).with_context(|| file.display().to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn made_inputs_have_the_bytes_of_the_files() {
        let folder = tempfile::tempdir().unwrap();
        let files = ["a", "b"].map(|name| folder.path().join(name));
        fs::write(&files[0], Vec::from_iter(0..=202)).unwrap();
        fs::write(&files[1], b"xyz").unwrap();

        let sliced = slices(&files, &[2], folder.path()).unwrap().remove(0);
        assert_eq!(sliced.name, "20 slices of 2 bytes");
        assert_eq!([0, 9, 10].map(|nth| read(&sliced.paths[nth]).unwrap()), [[10, 11], [190, 191], *b"xy"]);
        assert!(slices(&files, &[4], folder.path()).is_err());

        let joined = read(&far_repeat(&files, folder.path()).unwrap()[0].paths[0]).unwrap();
        assert_eq!((joined.len(), &joined[202..209]), (409, &b"\xCAxyz\x01\x01\x02"[..]));
    }
}
