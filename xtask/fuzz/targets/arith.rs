//! Arithmetic coding under both models.
#![no_main]

harness::stage_target!(["arith", "arith-static"]);
