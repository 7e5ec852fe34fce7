//! The logistic function, as a table that is computed at compile time.

/// Maps base-2 log odds, from -16 to 16 in steps of 1/128, to a probability in units of 1/65,536.
pub static LOGISTIC: [u16; 4096] = {
    // 2^(1/128), and 2^(16 - 1/256): the odds against, in the middle of the first step.
    let (step, mut against) = (1.005_429_901_112_802_7_f64, 65_358.794_346_018_04_f64);
    let mut table = [0; 4096];
    let mut index = 0;
    while index < table.len() {
        table[index] = (65_536.0 / (1.0 + against) + 0.5) as u16;
        against /= step;
        index += 1;
    }
    table
};
