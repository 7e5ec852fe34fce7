//! Finds out whether the crate may set the standard library's hook for failed allocations.
//!
//! That function is not stable yet, and `.cargo/config.toml` allows it for this crate alone. Cargo
//! reads that file only when it is run inside the checkout.

use std::env;

fn main() {
    println!("cargo::rerun-if-env-changed=RUSTC_BOOTSTRAP");
    println!("cargo::rustc-check-cfg=cfg(has_hook)");
    let allowed = env::var("RUSTC_BOOTSTRAP").unwrap_or_default();
    if allowed.split(',').any(|name| name == "1" || name == "boundary") {
        println!("cargo::rustc-cfg=has_hook");
    } else {
        println!(
            "cargo::warning=the C libraries and the Python package will abort when memory runs \
             out; run cargo inside the checkout, or set RUSTC_BOOTSTRAP=boundary"
        );
    }
}
