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
    let root = Path::new("/");
    let group_limit = cgroup_limit(root, MEMORY);
    if let Some(limit) = group_limit
        && within(limit).is_none()
    {
        // A cgroup kills without a word, so let an allocation fail first. It counts only the pages that
        // are touched, and the margin is for those that are not.
        let ceiling = with_swap(root, limit);
        streams::limit_memory(ceiling + ceiling / 2 + memory.shared);
    }
    let lowest = streams::memory_limit().into_iter().chain(group_limit).min();
    lowest.map_or(wanted, |limit| within(limit).unwrap_or(1))
}

/// What a limit's file is called in each version of control groups that has it.
struct LimitFiles {
    version_1: Option<&'static str>,
    version_2: Option<&'static str>,
}

const MEMORY: LimitFiles =
    LimitFiles { version_1: Some("memory.limit_in_bytes"), version_2: Some("memory.max") };
const SWAP: LimitFiles = LimitFiles { version_1: None, version_2: Some("memory.swap.max") };
const MEMORY_AND_SWAP: LimitFiles =
    LimitFiles { version_1: Some("memory.memsw.limit_in_bytes"), version_2: None };

/// The control group's `limit` on memory, plus the swap that the host has and the group may use.
fn with_swap(root: &Path, limit: u64) -> u64 {
    let swap = host_swap(root).unwrap_or(0).min(cgroup_limit(root, SWAP).unwrap_or(u64::MAX));
    (limit + swap).min(cgroup_limit(root, MEMORY_AND_SWAP).unwrap_or(u64::MAX))
}

fn host_swap(root: &Path) -> Option<u64> {
    let facts = fs::read_to_string(root.join("proc/meminfo")).ok()?;
    let total = facts.lines().find_map(|line| line.strip_prefix("SwapTotal:"))?;
    let kibibytes: u64 = total.trim_end_matches("kB").trim().parse().ok()?;
    Some(kibibytes << 10)
}

/// The lowest limit on our control group and those above it.
fn cgroup_limit(root: &Path, files: LimitFiles) -> Option<u64> {
    let groups = fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (mount, file) = match controllers {
            "" => ("sys/fs/cgroup", files.version_2?),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("sys/fs/cgroup/memory", files.version_1?)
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
    use tempfile::TempDir;

    use super::*;

    /// A host with 4 KiB of swap.
    fn host(groups: &str, files: &[(&str, &str)]) -> TempDir {
        let root = tempfile::tempdir().unwrap();
        let files = files.iter().map(|&(path, text)| (format!("sys/fs/cgroup/{path}"), text));
        let facts = "MemTotal:  99 kB\nSwapTotal:     4 kB\n";
        for (path, text) in files.chain([("proc/self/cgroup".into(), groups), ("proc/meminfo".into(), facts)])
        {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
        }
        root
    }

    #[test]
    fn the_lowest_limit_on_the_way_to_the_root_counts() {
        let limit_with = |groups, files| cgroup_limit(host(groups, files).path(), MEMORY);
        let files = [("a/b/memory.max", "max\n"), ("a/memory.max", "500\n"), ("memory.max", "900\n")];
        assert_eq!(limit_with("0::/a/b\n", &files), Some(500));
        assert_eq!(limit_with("0::/\n", &files), Some(900));
        assert_eq!(limit_with("0::/a/b\n", &files[..1]), None);
        let old = [("memory/memory.limit_in_bytes", "700\n")];
        assert_eq!(limit_with("5:cpu:/\n4:blkio,memory:/docker/1f\n0::/\n", &old), Some(700));
    }

    #[test]
    fn only_the_swap_that_the_group_may_use_counts() {
        let ceiling = |groups, file, text| with_swap(host(groups, &[(file, text)]).path(), 500);
        assert_eq!(ceiling("0::/a\n", "a/memory.swap.max", "0\n"), 500);
        assert_eq!(ceiling("0::/a\n", "memory.swap.max", "100\n"), 600);
        assert_eq!(ceiling("0::/a\n", "a/memory.swap.max", "max\n"), 4596);
        assert_eq!(ceiling("4:memory:/\n", "memory/memory.memsw.limit_in_bytes", "700\n"), 700);
    }
}
