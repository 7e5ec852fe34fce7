//! A process group. Only Linux and macOS say what a running one has used.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::time::Duration;

use rustix::process::{
    Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions, kill_process, kill_process_group,
    setrlimit, waitid,
};

use crate::usage::{self, Sample, Usage};

/// Its leader is not reaped before [`end`](Self::end), so that its number stays its own.
pub struct Group(Child);

impl Group {
    /// No process may use more than `most` processor time, even if we are killed first.
    pub fn start(mut command: Command, most: Duration) -> io::Result<Self> {
        let limit = |most| Rlimit { current: Some(most), maximum: Some(most) };
        let restrict = move || {
            // These fail only where the limit is lower already.
            let _ = setrlimit(Resource::Cpu, limit(most.as_secs().clamp(1, 1 << 30)));
            let _ = setrlimit(Resource::Core, limit(0));
            Ok(())
        };
        // SAFETY: the hook makes two system calls, and neither allocates nor takes a lock.
        unsafe { command.process_group(0).pre_exec(restrict) };
        usage::spawn(&mut command).map(Self)
    }

    fn leader(&self) -> Pid {
        Pid::from_child(&self.0)
    }

    pub fn has_ended(&mut self) -> io::Result<bool> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        Ok(waitid(WaitId::Pid(self.leader()), options)?.is_some())
    }

    /// Asks a Java virtual machine to print its threads' stacks, and says whether that was sent.
    pub fn ask_for_stacks(&self) -> bool {
        kill_process(self.leader(), Signal::QUIT).is_ok()
    }

    #[cfg(target_os = "linux")]
    pub fn sample(&self) -> Option<Sample> {
        let of_member = |entry: std::fs::DirEntry| {
            entry.file_name().to_str()?.parse::<u32>().ok()?;
            let stat = std::fs::read_to_string(entry.path().join("stat")).ok()?;
            // proc(5) numbers the fields from 1, and the third follows the name.
            let fields = Vec::from_iter(stat.rsplit_once(") ")?.1.split(' '));
            let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
            let ticks = (14..=17).map(field).sum::<Option<u64>>()?;
            (field(5)? == u64::from(self.0.id())).then_some((ticks, field(24)?))
        };
        let members = std::fs::read_dir("/proc").ok()?.flatten().filter_map(of_member);
        let (ticks, pages) = members.reduce(|sum, next| (sum.0 + next.0, sum.1 + next.1))?;
        let time = Duration::from_millis(1000 * ticks / rustix::param::clock_ticks_per_second());
        Some(Sample { time, memory: pages * rustix::param::page_size() as u64 })
    }

    /// Of the leader alone.
    #[cfg(target_os = "macos")]
    pub fn sample(&self) -> Option<Sample> {
        unsafe extern "C" {
            /// Gives the fraction that turns the kernel's ticks into nanoseconds.
            safe fn mach_timebase_info(fraction: &mut [u32; 2]) -> i32;
        }
        // SAFETY: the record holds only integers, for which zero is a value.
        let mut task: libc::proc_taskinfo = unsafe { std::mem::zeroed() };
        let (id, size) = (self.0.id() as i32, size_of_val(&task) as i32);
        // SAFETY: the buffer is a live local of the size given.
        let filled = unsafe {
            libc::proc_pidinfo(id, libc::PROC_PIDTASKINFO, 0, (&raw mut task).cast(), size)
        };
        let mut fraction = [1, 1];
        (filled == size && mach_timebase_info(&mut fraction) == 0).then(|| {
            let ticks = task.pti_total_user + task.pti_total_system;
            let time = Duration::from_nanos(ticks) * fraction[0] / fraction[1].max(1);
            Sample { time, memory: task.pti_resident_size }
        })
    }

    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    pub fn sample(&self) -> Option<Sample> {
        None
    }

    /// Kills whatever is left of the group.
    pub fn end(mut self) -> io::Result<Usage> {
        // The first fails if the group is empty, and the second is for a leader that has left it.
        let _ = kill_process_group(self.leader(), Signal::KILL);
        let _ = self.0.kill();
        usage::wait(self.0)
    }
}
