//! How many threads fit in the memory that this process may have.

use std::fs;
use std::path::Path;

use crate::frame::Memory;
use crate::system::streams;

/// What the program takes before it has read a byte: its code, the C library's, and a stack.
const BASE: u64 = 16 << 20;

/// An upper estimate for `.gz` and `.zip`, both ways.
pub const DEFLATE_MEMORY: Memory = Memory { shared: 16 << 20, per_thread: 32 << 20 };

/// The most threads, up to `wanted`, that fit in every limit. That is at least one, since `memory` is
/// what the worst input takes. If this input does not fit either, an allocation fails and ends the run.
pub fn threads_within(memory: Memory, wanted: usize) -> usize {
    let within = |limit: u64| memory.threads_within(limit.saturating_sub(BASE), wanted);
    let limits = [streams::memory_limit(), cgroup_limit(Path::new("/"))];
    if let [_, Some(limit)] = limits
        && within(limit).is_none()
        && fs::read_to_string("/proc/swaps").is_ok_and(|swaps| swaps.lines().count() < 2)
    {
        // A cgroup kills without a word, so let an allocation fail first. It counts only the pages that
        // are touched, and the margin is for those that are not.
        streams::limit_memory(limit + limit / 2 + memory.shared);
    }
    limits.into_iter().flatten().min().map_or(wanted, |limit| within(limit).unwrap_or(1))
}

/// The lowest limit on the memory of our control group and those above it, in either version.
fn cgroup_limit(root: &Path) -> Option<u64> {
    let groups = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes")
            }
            _ => return None,
        };
        // A container may see the host's path to its group, and have that group mounted as the root.
        let read =
            |group| fs::read_to_string(root.join(mount).join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group).ancestors().filter_map(read).min()
    };
    groups.lines().filter_map(limit_of).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit_with(groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let files = files.iter().map(|&(path, text)| (format!("sys/fs/cgroup/{path}"), text));
        for (path, text) in files.chain([("proc/self/cgroup".into(), groups)]) {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
        }
        cgroup_limit(root.path())
    }

    #[test]
    fn the_lowest_limit_on_the_way_to_the_root_counts() {
        let files = [("a/b/memory.max", "max\n"), ("a/memory.max", "500\n"), ("memory.max", "900\n")];
        assert_eq!(limit_with("0::/a/b\n", &files), Some(500));
        assert_eq!(limit_with("0::/\n", &files), Some(900));
        assert_eq!(limit_with("0::/a/b\n", &files[..1]), None);
        let old = [("memory/memory.limit_in_bytes", "700\n")];
        assert_eq!(limit_with("5:cpu:/\n4:blkio,memory:/docker/1f\n0::/\n", &old), Some(700));
    }
}
