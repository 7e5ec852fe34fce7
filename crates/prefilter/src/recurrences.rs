//! Recognises linked machine code by its relative addresses: their absolute targets recur, and
//! their displacements do not.

/// Counts the references whose target was seen recently, and subtracts the count of those whose
/// displacement was. Each reference is a position and a displacement.
pub(crate) fn gain(references: impl Iterator<Item = (i32, i32)>) -> usize {
    let (mut targets, mut displacements) = (Recent::new(), Recent::new());
    for (position, displacement) in references {
        displacements.see(displacement);
        targets.see(displacement.wrapping_add(position));
    }
    targets.hits.saturating_sub(displacements.hits)
}

struct Recent {
    values: [i32; 1 << Self::BITS],
    hits: usize,
}

impl Recent {
    const BITS: u32 = 12;

    fn new() -> Self {
        Self { values: [i32::MIN; _], hits: 0 }
    }

    fn see(&mut self, value: i32) {
        let slot = (value as u32).wrapping_mul(0x9e37_79b1) >> (32 - Self::BITS);
        self.hits +=
            usize::from(std::mem::replace(&mut self.values[slot as usize], value) == value);
    }
}
