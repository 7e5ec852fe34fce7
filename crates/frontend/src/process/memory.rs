//! How much memory the system lets this process use: `ulimit -v` and `-d`, and Linux's cgroups.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

/// The most memory that the process needs beyond what the coders account for.
const OVERHEAD: u64 = 32 << 20;

/// A thread's stack and guard page, which count against `ulimit -v`.
const THREAD_STACK: u64 = (2 << 20) + (64 << 10);

/// The files of a version 2 cgroup whose limit kills, and those whose limit kills or throttles.
const HARD_LIMITS: &[&str] = &["memory.max"];
const ALL_LIMITS: &[&str] = &["memory.max", "memory.high"];

/// The memory that the coders may use, if the system limits this process's memory.
pub fn memory_budget() -> Option<u64> {
    memory_cap().map(less_overhead)
}

/// All the bytes that the system leaves this process. Work that needs more cannot succeed.
pub fn memory_cap() -> Option<u64> {
    static CAP: LazyLock<Option<u64>> = LazyLock::new(|| room_under(HARD_LIMITS));
    *CAP
}

/// The bytes that threads should be fitted into. This is less than the [`memory_budget`] where the
/// system would slow the process down before it refused it memory.
pub fn memory_target() -> Option<u64> {
    static TARGET: LazyLock<Option<u64>> = LazyLock::new(|| room_under(ALL_LIMITS));
    TARGET.map(less_overhead)
}

fn less_overhead(room: u64) -> u64 {
    room - OVERHEAD.min(room / 3)
}

fn room_under(cgroup_files: &[&str]) -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = cgroup_limit(&groups, Path::new("/sys/fs/cgroup"), cgroup_files);
    // Half of a 32-bit address space is all that can be counted on.
    let addressable = (usize::BITS < 64).then_some(3 << 29);
    [limits::headroom(), group, addressable].into_iter().flatten().min()
}

/// How many of `wanted` threads fit the [`memory_target`] if each needs `bytes`; at least one.
pub fn threads_that_fit(wanted: usize, bytes: u64) -> usize {
    // All stacks together must stay well within the overhead.
    let each = bytes.saturating_add(THREAD_STACK).max(8 * THREAD_STACK);
    let fitting = memory_target().map_or(u64::MAX, |budget| budget / each);
    fitting.min(wanted as u64).max(1) as usize
}

/// The lowest limit on the groups that `groups` lists and on those above them. Inside a container
/// the path may not exist under `root`, which is then the group itself.
fn cgroup_limit(groups: &str, root: &Path, version_2_files: &[&str]) -> Option<u64> {
    /// Version 1 spells "no limit" as a number near 2^63.
    const UNLIMITED: u64 = 1 << 60;
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let files: &[&str] = match controllers {
            "" => version_2_files,
            _ if controllers.split(',').any(|name| name == "memory") => &["memory.limit_in_bytes"],
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors();
        let folders = folders.map(|group| root.join(controllers).join(group));
        let paths = folders.flat_map(|folder| files.iter().map(move |file| folder.join(file)));
        paths.filter_map(|path| fs::read_to_string(path).ok()?.trim().parse().ok()).min()
    };
    groups.lines().filter_map(limit_of).min().filter(|&limit| limit < UNLIMITED)
}

pub(super) use limits::prepare_for_cap;

/// The error for a memory limit that is too low even to start.
pub(super) struct NoRoom;

#[cfg(unix)]
mod limits {
    use rustix::process::{Resource, getrlimit};

    use super::NoRoom;

    const MAIN_STACK: usize = 512 << 10;

    /// What `ulimit -v` and `ulimit -d` leave beyond the memory that is mapped already.
    pub(super) fn headroom() -> Option<u64> {
        let caps = [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")];
        let left = |(resource, field): (Resource, &str)| {
            let cap = getrlimit(resource).current?;
            let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
            let used = status.lines().find_map(|line| line.strip_prefix(field));
            let used = used.and_then(|used| used.trim_end_matches("kB").trim().parse::<u64>().ok());
            Some(cap.saturating_sub(used.unwrap_or(0) << 10))
        };
        caps.into_iter().filter_map(left).min()
    }

    /// Under a limit on the address space, prepares the two consumers of it that cannot report
    /// failure: glibc's arenas and the main thread's stack.
    pub(in crate::process) fn prepare_for_cap() -> Result<(), NoRoom> {
        let Some(room) = headroom() else { return Ok(()) };
        if room < 2 * MAIN_STACK as u64 {
            return Err(NoRoom);
        }
        // glibc would set 64 MiB aside for each thread's arena.
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        #[allow(unsafe_code)]
        // SAFETY: this only sets a number, under the allocator's own lock.
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
        if getrlimit(Resource::Stack).current.is_none_or(|most| most >= 2 * MAIN_STACK as u64) {
            grow_stack();
        }
        Ok(())
    }

    /// A failure to grow the stack is a fatal signal, so grow it now, while there is room.
    #[inline(never)]
    fn grow_stack() {
        std::hint::black_box(&mut [0u8; MAIN_STACK]);
    }
}

#[cfg(not(unix))]
mod limits {
    pub(super) fn headroom() -> Option<u64> {
        None
    }

    pub(in crate::process) fn prepare_for_cap() -> Result<(), super::NoRoom> {
        if headroom() == Some(0) { Err(super::NoRoom) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_on_the_way_up_counts() {
        let root = tempfile::TempDir::new().unwrap();
        for (file, content) in [
            ("memory.max", "9000\n"),
            ("pod/memory.max", "5000\n"),
            ("pod/job/memory.max", "max\n"),
            ("pod/slow/memory.high", "700\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/old/memory.limit_in_bytes", "300\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        for (groups, limit) in [
            ("0::/pod/job\n", Some(5000)),
            ("0::/pod/slow\n", Some(700)),
            ("0::/seen/from/the/host\n", Some(9000)),
            ("5:cpu:/\n4:memory:/old\n0::/\n", Some(300)),
            ("4:memory:/\n3:pids:/old\n", None),
            ("", None),
        ] {
            assert_eq!(cgroup_limit(groups, root.path(), ALL_LIMITS), limit, "{groups}");
        }
        assert_eq!(cgroup_limit("0::/pod/slow\n", root.path(), HARD_LIMITS), Some(5000));
    }
}
