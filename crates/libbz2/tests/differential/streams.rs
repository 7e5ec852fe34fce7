//! The calls on streams and on buffers.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

use crate::api::{FINISH, FLUSH, OK, RUN, STREAM_END, Stream, compare};

/// Makes a call with `input` and `room` bytes for output, and moves both on.
unsafe fn call(
    stream: &mut Stream,
    (input, output): (&mut &[u8], &mut Vec<u8>),
    room: usize,
    function: impl FnOnce(&mut Stream) -> c_int,
) -> c_int {
    let (before, mut buffer) = (*stream, Vec::<u8>::with_capacity(room));
    (stream.next_in, stream.avail_in) = (input.as_ptr(), input.len() as c_uint);
    (stream.next_out, stream.avail_out) = (buffer.as_mut_ptr(), room as c_uint);
    let code = function(stream);
    let consumed = input.len() - stream.avail_in as usize;
    buffer.set_len(room - stream.avail_out as usize);
    *input = &input[consumed..];
    assert_eq!((stream.next_in, stream.next_out), (input.as_ptr(), buffer.as_mut_ptr_range().end));
    assert_eq!(stream.total_in[0] - before.total_in[0], consumed as c_uint);
    assert_eq!(stream.total_out[0] - before.total_out[0], buffer.len() as c_uint);
    output.append(&mut buffer);
    code
}

#[test]
fn compressing() {
    compare(|run| unsafe {
        let (api, stream) = (run.api, &mut Stream::default());
        run.note("before init", [(api.Compress)(stream, RUN), (api.CompressEnd)(null_mut())]);
        let (level, verbosity) = (run.mostly(1, &[-1, 0, 9, 10, 257]), run.mostly(0, &[-1, 1]));
        let work_factor = run.mostly(0, &[-1, 250, 251]);
        if run.note("init", (api.CompressInit)(stream, level, verbosity, work_factor)) != OK {
            return;
        }
        let (mut original, mut file) = (Vec::new(), Vec::new());
        for _ in 0..8 {
            let data = run.data();
            let action =
                run.mostly(RUN, &[-1, 3]) + [0, 0, 0, FLUSH, FLUSH, FINISH][run.rng.below(6)];
            let (mut input, room) = (&data[..], 1 + run.size());
            let mut compress = |action, input: &mut &[u8], room| {
                call(stream, (input, &mut file), room, |stream| (api.Compress)(stream, action))
            };
            // The number of calls depends on the compressed size. With little room, it takes at
            // least two.
            let first = compress(action, &mut input, run.rng.below(2));
            run.note("first call", (action, first));
            if action != RUN && first != 1 {
                let other = (action + 1 + run.rng.below(2) as c_int) % 3;
                if (1..=2).contains(&action) {
                    run.note("another action", compress(other, &mut input, 0));
                    run.note("more input", compress(action, &mut &vec![0; input.len() + 1][..], 9));
                }
                let mut codes = std::iter::repeat_with(|| compress(action, &mut input, room));
                run.note("last call", codes.find(|code| !matches!(code, 2 | 3)));
            } else {
                let mut codes = std::iter::repeat_with(|| compress(RUN, &mut input, room));
                run.note("nothing left to do", codes.find(|&code| code != 1));
            }
            original.extend_from_slice(&data[..run.note("taken", data.len() - input.len())]);
            run.note("a copy", (api.Compress)(&mut stream.clone(), RUN));
        }
        let finish = |stream: &mut Stream| (api.Compress)(stream, FINISH);
        run.note("finish", call(stream, (&mut &[][..], &mut file), 1 << 20, finish));
        assert!(run.judge.decompress(&file, original.len()) == Ok(original));
        run.note("end, twice", [(api.CompressEnd)(stream), (api.CompressEnd)(stream)]);
    });
}

#[test]
fn decompressing_call_for_call() {
    compare(|run| unsafe {
        let (api, stream) = (run.api, &mut Stream::default());
        run.note("before init", [(api.Decompress)(stream), (api.Decompress)(null_mut())]);
        let (verbosity, small) = (run.mostly(0, &[-1, 1, 5]), run.mostly(0, &[-1, 1, 2]));
        if run.note("init", (api.DecompressInit)(stream, verbosity, small)) != OK {
            return;
        }
        let original = run.data();
        let mut file = run.judge.compress(&original).repeat(1 + run.rng.below(2));
        if run.one_in(4) {
            file.truncate(run.rng.below(file.len()));
        }
        let (mut rest, mut output, mut idle_calls) = (&file[..], Vec::new(), 0);
        while idle_calls < 12 {
            let mut input = &rest[..run.size().min(rest.len())];
            let (before, room) = ((input.len(), output.len()), run.size());
            let code = call(stream, (&mut input, &mut output), room, |s| (api.Decompress)(s));
            run.note("code, avail_in and total_out", (code, input.len(), output.len()));
            rest = &rest[before.0 - input.len()..];
            idle_calls = if before == (input.len(), output.len()) { idle_calls + 1 } else { 0 };
        }
        assert!(original.starts_with(&output));
        run.note("a copy", (api.DecompressEnd)(&mut stream.clone()));
        run.note("end, twice", [(api.DecompressEnd)(stream), (api.DecompressEnd)(stream)]);
    });
}

#[test]
fn damage_gets_the_same_verdict() {
    compare(|run| unsafe {
        let (api, stream, original) = (run.api, &mut Stream::default(), run.data());
        let mut file = run.judge.compress(&original);
        let reach = if run.one_in(2) { file.len() } else { 14 };
        file[run.rng.below(reach)] ^= 1 << run.rng.below(8);
        // The two libraries detect damage at different points, so the input must not run out first.
        file.extend(testkit::random(20_000, 1));
        (api.DecompressInit)(stream, 0, 0);
        let (mut input, mut output, mut code) = (&file[..], Vec::new(), OK);
        while code == OK && !input.is_empty() {
            code = call(stream, (&mut input, &mut output), 1 << 16, |s| (api.Decompress)(s));
        }
        assert!(run.note("verdict", code) != STREAM_END || output == original);
        (api.DecompressEnd)(stream);
    });
}

/// CPython takes an error in the first call on a later stream for trailing garbage.
#[test]
fn damage_is_reported_no_earlier_than_by_libbz2() {
    compare(|run| unsafe {
        let (original, room) = (run.data(), 1 + run.size());
        let mut file = run.judge.compress(&original);
        let at = run.rng.below(file.len());
        file[at] ^= 1 << run.rng.below(8);
        file.extend(testkit::random(20_000, 1));
        let [ours, theirs] = [run.api, run.judge].map(|api| {
            let (stream, mut input, mut calls) = (&mut Stream::default(), &file[..], 0);
            (api.DecompressInit)(stream, 0, 0);
            while !input.is_empty()
                && call(stream, (&mut input, &mut Vec::new()), room, |s| (api.Decompress)(s)) == OK
            {
                calls += 1;
            }
            (api.DecompressEnd)(stream);
            calls
        });
        run.note("no earlier", ours >= theirs);
    });
}

#[test]
fn buffer_to_buffer() {
    compare(|run| unsafe {
        let (api, original) = (run.api, run.data());
        assert!(
            run.judge.decompress(&api.compress(&original), original.len()).unwrap() == original
        );
        let file = run.judge.compress(&original);
        for length in [file.len(), file.len() - 1, run.rng.below(file.len())] {
            for room in [original.len(), original.len() + 1, original.len() / 2, 0] {
                let outcome = api.decompress(&file[..length], room);
                run.note("decompress", &outcome.map(|output| output == original));
            }
        }
        let (mut room, mut length) = ([0; 13], run.mostly(13, &[0, 1]));
        let to = run.mostly(room.as_mut_ptr(), &[null_mut()]);
        let count = run.mostly(&raw mut length, &[null_mut()]);
        let (from, from_len) = (run.mostly(original.as_ptr(), &[null()]), original.len() as c_uint);
        let [a, b, c] = [1, 0, 0].map(|usual| run.mostly(usual, &[-1, 0, 1, 10, 251]));
        run.note("too little room", (api.BuffToBuffCompress)(to, count, from, from_len, a, b, c));
        run.note("not bzip2", (api.BuffToBuffDecompress)(to, count, from, from_len, a, b));
        run.note("length", length);
    });
}

#[test]
fn the_callers_allocator_is_asked_and_may_refuse() {
    /// The blocks that are out, or a negative number to refuse.
    type Ledger = isize;
    unsafe extern "C" fn alloc(ledger: *mut c_void, count: c_int, size: c_int) -> *mut c_void {
        if *ledger.cast::<Ledger>() < 0 {
            return null_mut();
        }
        *ledger.cast::<Ledger>() += 1;
        libc::malloc((count * size) as usize)
    }
    unsafe extern "C" fn free(ledger: *mut c_void, memory: *mut c_void) {
        *ledger.cast::<Ledger>() -= 1;
        libc::free(memory);
    }
    compare(|run| unsafe {
        let (api, mut ledger) = (run.api, -Ledger::from(run.one_in(2)));
        let opaque = (&raw mut ledger).cast();
        let stream =
            &mut Stream { alloc: Some(alloc), free: Some(free), opaque, ..Stream::default() };
        run.note("compress", ((api.CompressInit)(stream, 1, 0, 0), ledger > 0));
        run.note("end", ((api.CompressEnd)(stream), ledger));
        run.note("decompress", ((api.DecompressInit)(stream, 0, 0), ledger > 0));
        run.note("end", ((api.DecompressEnd)(stream), ledger));
    });
}
