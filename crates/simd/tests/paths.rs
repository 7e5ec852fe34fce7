//! The choice of a path, and the helper that the kernels' tests rest on.

use std::panic::catch_unwind;

use simd::{Path, Simd, Width, compare_paths, dispatch, machine, restrict};

fn width<S: Simd>(_: S) -> usize {
    [!S::IS_PORTABLE, S::IS_WIDE, S::IS_WIDEST].into_iter().map(usize::from).sum()
}

#[test]
fn the_processor_has_the_paths_that_it_should() {
    #[cfg(target_arch = "x86_64")]
    let vector_paths = usize::from(is_x86_feature_detected!("sse4.2"))
        + usize::from(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2"))
        + usize::from(is_x86_feature_detected!("avx512vbmi2"));
    #[cfg(not(target_arch = "x86_64"))]
    let vector_paths = usize::from(cfg!(any(target_arch = "aarch64", target_feature = "simd128")));
    let mut seen = Vec::new();
    compare_paths(|| seen.push(dispatch!(|simd| width(simd))));
    assert_eq!(seen, Vec::from_iter(0..=vector_paths));
}

#[test]
fn a_restriction_holds_until_it_is_lifted() {
    let paths = Path::all();
    let widest = paths[paths.len() - 1];
    assert_eq!(Path::current(), widest);
    restrict(Width::Portable);
    assert_eq!(std::thread::spawn(Path::current).join().unwrap(), Path::Portable(simd::Portable));
    restrict(Width::Bits128);
    assert_eq!(Path::current(), *paths.get(1).unwrap_or(&widest));
    restrict(Width::Bits256);
    assert_eq!(Path::current(), *paths.get(2).unwrap_or(&widest));
    restrict(Width::Widest);
    assert_eq!(Path::current(), widest);
}

#[test]
fn comparing_a_path_with_itself_fails() {
    let kept = Path::all()[0];
    assert!(catch_unwind(|| compare_paths(|| dispatch!(kept, |simd| width(simd)))).is_err());
}

#[test]
fn paths_that_disagree_fail() {
    let outcome = catch_unwind(|| compare_paths(|| dispatch!(|simd| width(simd))));
    assert_eq!(outcome.is_err(), Path::all().len() > 1);
}

#[test]
fn hints_leave_memory_alone() {
    let mut memory = vec![7_u8; 5 << 20];
    machine::prefer_huge_pages(&mut memory[1..]);
    machine::prefetch(&memory, usize::MAX);
    machine::prefetch_far(&memory[..0], 1 << 30);
    assert!(memory.iter().all(|&byte| byte == 7));
}
