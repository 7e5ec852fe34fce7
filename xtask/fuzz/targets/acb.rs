//! ACB with every form of triplet and every coder. A stream states its own options, so the fuzzer
//! varies the rest as it decodes.
#![no_main]

harness::stage_target!(recipes(), "acb");

fn recipes() -> Vec<String> {
    let mut recipes = Vec::new();
    for form in ["simple", "salomon", "salomon2", "valach", "lcp"] {
        for coder in ["arith", "range", "bits"] {
            for sizes in ["", ",distance=1,length=2,depth=1,block-size=300"] {
                recipes.push(format!("acb:triplets={form},coder={coder}{sizes}"));
            }
        }
    }
    recipes
}
