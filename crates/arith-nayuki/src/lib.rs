//! Arithmetic coding, bit for bit that of Project Nayuki.
