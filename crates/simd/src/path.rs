//! Choosing a set of instructions, and testing a kernel on all of them.

use std::cell::Cell;
use std::fmt::Debug;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use crate::backend;

/// A set of instructions that this processor has, with the token that proves it. Its variants
/// depend on the target, so leave matching on it to [`dispatch!`](crate::dispatch).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Path {
    /// Plain Rust.
    Portable(backend::portable::Portable),
    /// 128 bits on x86-64.
    #[cfg(target_arch = "x86_64")]
    Sse41(backend::x86::Sse41),
    /// 256 bits on x86-64.
    #[cfg(target_arch = "x86_64")]
    Avx2(backend::x86::Avx2),
    /// 512 bits on x86-64.
    #[cfg(target_arch = "x86_64")]
    Avx512(backend::avx512::Avx512),
    /// 128 bits on ARM.
    #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
    Neon(backend::neon::Neon),
    /// 128 bits in WebAssembly.
    #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
    Simd128(backend::wasm::Simd128),
}

/// The widest vectors that may be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Width {
    /// None.
    Portable,
    /// SSE4.1, NEON or WebAssembly's SIMD.
    Bits128,
    /// AVX2, or else 128 bits.
    Bits256,
    /// The widest that the processor has. This is the default.
    Widest,
}

static ALLOWED: AtomicU8 = AtomicU8::new(Width::Widest as u8);

thread_local! {
    /// The path that [`compare_paths`] has forced on this thread, and whether [`Path::current`] has
    /// returned it.
    static FORCED: Cell<Option<(Path, bool)>> = const { Cell::new(None) };
}

/// Keeps the whole process to vectors of at most `width` from now on. Results do not change.
pub fn restrict(width: Width) {
    ALLOWED.store(width as u8, Ordering::Relaxed);
}

/// For each [`Width`], the best path within it.
fn best_paths() -> &'static [Path; 4] {
    static BEST: OnceLock<[Path; 4]> = OnceLock::new();
    BEST.get_or_init(|| {
        #[allow(unused_mut, reason = "some targets have only the portable path")]
        let mut best = [Path::Portable(backend::portable::Portable); 4];
        #[cfg(target_arch = "x86_64")]
        if let Some(token) = backend::x86::Sse41::detect() {
            best[1] = Path::Sse41(token);
            best[2] = backend::x86::Avx2::detect().map_or(best[1], Path::Avx2);
            best[3] = backend::avx512::Avx512::detect().map_or(best[2], Path::Avx512);
        }
        #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
        best[1..].fill(Path::Neon(backend::neon::Neon(())));
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        best[1..].fill(Path::Simd128(backend::wasm::Simd128(())));
        best
    })
}

impl Path {
    /// The best path that [`restrict`] allows. This takes a few nanoseconds, so store the result if
    /// a kernel is called for only a few bytes at a time.
    pub fn current() -> Self {
        if let Some((path, _)) = FORCED.get() {
            FORCED.set(Some((path, true)));
            return path;
        }
        best_paths()[usize::from(ALLOWED.load(Ordering::Relaxed))]
    }

    /// Every path that this processor has, the portable one first.
    pub fn all() -> Vec<Self> {
        let mut paths = best_paths().to_vec();
        paths.dedup();
        paths
    }
}

/// Evaluates `|simd| body` with the token of [`Path::current`], or as `dispatch!(path, |simd| body)`
/// with that of a given path. The body is compiled once for each path of the target, as a closure.
#[macro_export]
macro_rules! dispatch {
    (|$simd:pat_param| $body:expr) => {
        $crate::dispatch!($crate::Path::current(), |$simd| $body)
    };
    (@with $token:ident, |$simd:pat_param| $body:expr) => {
        $crate::Simd::enable($token, #[inline(always)] || {
            let $simd = $token;
            $body
        })
    };
    ($path:expr, |$simd:pat_param| $body:expr) => {
        match $path {
            $crate::Path::Portable(token) => $crate::dispatch!(@with token, |$simd| $body),
            #[cfg(target_arch = "x86_64")]
            $crate::Path::Sse41(token) => $crate::dispatch!(@with token, |$simd| $body),
            #[cfg(target_arch = "x86_64")]
            $crate::Path::Avx2(token) => $crate::dispatch!(@with token, |$simd| $body),
            #[cfg(target_arch = "x86_64")]
            $crate::Path::Avx512(token) => $crate::dispatch!(@with token, |$simd| $body),
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            $crate::Path::Neon(token) => $crate::dispatch!(@with token, |$simd| $body),
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            $crate::Path::Simd128(token) => $crate::dispatch!(@with token, |$simd| $body),
        }
    };
}

/// For tests: calls `work` once for each of [`Path::all`], with that as this thread's
/// [`Path::current`], and returns the result that they agree on. Other threads are not affected.
///
/// # Panics
///
/// If two results differ. Also if `work` never asked for the current path on this thread, for then
/// it would have compared a path with itself.
#[track_caller]
pub fn compare_paths<T: PartialEq + Debug>(mut work: impl FnMut() -> T) -> T {
    struct Restore(Option<(Path, bool)>);

    impl Drop for Restore {
        fn drop(&mut self) {
            FORCED.set(self.0);
        }
    }

    let _restore = Restore(FORCED.get());
    let mut expected = None;
    for path in Path::all() {
        FORCED.set(Some((path, false)));
        let found = work();
        assert!(FORCED.get() == Some((path, true)), "no kernel ran on {path:?}");
        match &expected {
            None => expected = Some(found),
            Some(portable) => {
                assert_eq!(&found, portable, "{path:?} differs from the portable path")
            }
        }
    }
    expected.expect("there is always the portable path")
}
