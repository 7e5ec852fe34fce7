//! Estimates of coded sizes. The standard logarithm may round differently on another system, which
//! would change an encoder's choices; these give the same result everywhere.

/// The logarithm to base 2 of a positive number, to within 0.001.
#[inline]
pub fn log2(value: f64) -> f64 {
    let bits = value.to_bits();
    let exponent = f64::from((bits >> 52) as i32 - 1023);
    let x = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52) - 1.0;
    exponent + x + x * (1.0 - x) * (0.422_865 - 0.156_355 * x)
}

/// The bits that an ideal code takes for symbols that occur so many times each.
#[inline]
pub fn entropy(counts: &[u32]) -> f64 {
    let weigh = |count: u32| if count > 1 { f64::from(count) * log2(count.into()) } else { 0.0 };
    weigh(counts.iter().sum()) - counts.iter().map(|&count| weigh(count)).sum::<f64>()
}
