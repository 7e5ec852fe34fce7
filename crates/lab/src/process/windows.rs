//! A job object, which `process-wrap` creates and the child joins before its first instruction.
//! Reading the job's accounts is left to us.

use std::any::Any;
use std::io;
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::process::Command;
use std::time::Duration;

use process_wrap::std::{ChildWrapper, CommandWrap, JobObject, JobObjectChild};
use windows_sys::Win32::Foundation::{FILETIME, HANDLE};
use windows_sys::Win32::System::JobObjects::*;
use windows_sys::Win32::System::Threading::GetProcessTimes;

use crate::usage::{Sample, Usage};

pub struct Group(Box<JobObjectChild>);

impl Group {
    /// The job dies with its handle, so no further limit is needed in case we are killed.
    pub fn start(command: Command, _most: Duration) -> io::Result<Self> {
        let child: Box<dyn Any> = CommandWrap::from(command).wrap(JobObject).spawn()?;
        let mut group = Self(child.downcast().expect("the job is the only wrapper"));
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        // The second flag keeps a crash from waiting on a dialogue box.
        limits.BasicLimitInformation.LimitFlags =
            JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: the job is open, and the record is a live local of its class and size.
        let limited = unsafe {
            SetInformationJobObject(group.job(), class, (&raw const limits).cast(), size)
        };
        if let Err(error) = check(limited) {
            group.0.start_kill()?;
            return Err(error);
        }
        Ok(group)
    }

    fn job(&self) -> HANDLE {
        self.0.job_handle().as_handle().as_raw_handle()
    }

    /// Whether the child itself has ended. The wrapper would also wait for all that it started.
    pub fn has_ended(&mut self) -> io::Result<bool> {
        Ok(self.0.inner_mut().try_wait()?.is_some())
    }

    /// Only a console's whole group can be asked here.
    pub fn ask_for_stacks(&self) -> bool {
        false
    }

    pub fn sample(&self) -> Option<Sample> {
        let (user, kernel) = self.times()?;
        Some(Sample { time: user + kernel, memory: self.peak().unwrap_or_default() })
    }

    /// Kills whatever is left of the job.
    pub fn end(mut self) -> io::Result<Usage> {
        self.0.start_kill()?;
        let status = self.0.inner_mut().wait()?;
        Ok(Usage { status, user_time: self.times().map(|(user, _)| user), peak: self.peak() })
    }

    /// Outside the kernel and inside it. Wine keeps no account of a job, so the child's counts too.
    fn times(&self) -> Option<(Duration, Duration)> {
        // SAFETY: that is the record of this class.
        let job: JOBOBJECT_BASIC_ACCOUNTING_INFORMATION =
            unsafe { self.query(JobObjectBasicAccountingInformation) }?;
        let mut times = [FILETIME::default(); 4];
        let [created, ended, kernel, user] = &mut times;
        let child = self.0.process_handle()?.as_raw_handle();
        // SAFETY: the child's handle is open, and the four pointers are to live locals.
        check(unsafe { GetProcessTimes(child, created, ended, kernel, user) }).ok()?;
        let greater = |own: FILETIME, all: i64| {
            let own = u64::from(own.dwHighDateTime) << 32 | u64::from(own.dwLowDateTime);
            Duration::from_nanos(100 * own.max(all as u64))
        };
        Some((greater(*user, job.TotalUserTime), greater(*kernel, job.TotalKernelTime)))
    }

    fn peak(&self) -> Option<u64> {
        // SAFETY: that is the record of this class.
        let job: JOBOBJECT_EXTENDED_LIMIT_INFORMATION =
            unsafe { self.query(JobObjectExtendedLimitInformation) }?;
        Some(job.PeakJobMemoryUsed as u64).filter(|&peak| peak > 0)
    }

    /// # Safety
    /// `T` must be the record of `class`.
    unsafe fn query<T: Default>(&self, class: JOBOBJECTINFOCLASS) -> Option<T> {
        let (mut record, job) = (T::default(), self.job());
        let (buffer, size) = ((&raw mut record).cast(), size_of::<T>() as u32);
        // SAFETY: the job is open, and the buffer is a live local of the size given.
        let done =
            unsafe { QueryInformationJobObject(job, class, buffer, size, std::ptr::null_mut()) };
        check(done).ok().map(|()| record)
    }
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
