//! A student's programs, which share nothing with the workspace: `student STAGE MISTAKE -|+`.
//! The tests of `bwlab check` compile this file with `rustc`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{Read, Write};

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    let (stage, mistake, sign) = (&*arguments[1], &*arguments[2], &*arguments[3]);
    if mistake == "complains" {
        eprintln!("{stage}");
        std::process::exit(1);
    }
    let input = read(mistake);
    let output = match (stage, sign) {
        ("bwt", "-") => transform(input, mistake),
        ("bwt", _) => invert(&input, mistake),
        ("mtf", _) => move_to_front(&input, sign, mistake),
        (_, "-") => huffman(&input, mistake),
        _ => std::process::exit(3),
    };
    write(output, mistake);
}

fn read(mistake: &str) -> Vec<u8> {
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input).unwrap();
    match mistake {
        "drops-returns" => {
            let is_crlf = |at: usize| input[at..].starts_with(b"\r\n");
            input = (0..input.len()).filter(|&at| !is_crlf(at)).map(|at| input[at]).collect();
        }
        "lossy-utf8" => input = String::from_utf8_lossy(&input).into_owned().into(),
        "strict-utf8" if str::from_utf8(&input).is_err() => panic!("this is not valid UTF-8"),
        "ends-at-255" => input.truncate(input.iter().position(|&it| it == 255).unwrap_or(!0)),
        "ends-at-zero" => input.truncate(input.iter().position(|&it| it == 0).unwrap_or(!0)),
        "small-buffer" => input.truncate(30_000),
        "quadratic" => (0..input.len().pow(2) / 8).for_each(|step| _ = std::hint::black_box(step)),
        "hoards" if input.len() > 5000 => _ = std::hint::black_box(vec![1u8; 40 << 20]),
        "snoops" => {
            let names = ["GRADES_TOKEN", "PATH", "LC_PAPER"].into_iter();
            names.filter(|it| std::env::var_os(it).is_some()).for_each(|it| eprintln!("found {it}"));
            std::process::exit(1);
        }
        "hangs" => std::thread::sleep(std::time::Duration::from_secs(1000)),
        _ => {}
    }
    input
}

fn write(mut output: Vec<u8>, mistake: &str) {
    match mistake {
        "adds-returns" => {
            output = output.split(|&it| it == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])
        }
        "writes-chars" => output = output.into_iter().map(char::from).collect::<String>().into(),
        "newline" | "little-endian-and-newline" => output.push(b'\n'),
        "no-flush" => output.truncate(output.len() / 8192 * 8192),
        "unheard-of" => output.iter_mut().filter(|it| **it == b'n').for_each(|it| *it = b'?'),
        "floods" => loop {
            std::io::stdout().write_all(&[b'y'; 1000]).unwrap();
        },
        _ => {}
    }
    std::io::stdout().write_all(&output).unwrap();
}

fn sort_key(byte: u8, mistake: &str) -> i32 {
    if mistake == "signed" { (byte as i8).into() } else { byte.into() }
}

fn transform(mut text: Vec<u8>, mistake: &str) -> Vec<u8> {
    if mistake == "sentinel" {
        text.push(b'$');
    }
    let length = text.len();
    let twice: Vec<_> = text.iter().chain(&text).map(|&byte| sort_key(byte, mistake)).collect();
    let mut starts: Vec<_> = (0..length).collect();
    if mistake.starts_with("highest-row") {
        starts.reverse();
    }
    starts.sort_by_key(|&at| &twice[at..if mistake == "suffixes" { length } else { at + length }]);
    // Insertion sort takes over at 15 rows, and nothing else stops a tie among more.
    let is_tied = |rows: &[usize]| twice[rows[0]..][..length] == twice[rows[15]..][..length];
    while mistake == "no-depth-limit" && starts.windows(16).any(is_tied) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let is_found = |start: &usize| (*start == 0) != (mistake == "inverted-search");
    let row = starts.iter().position(is_found).unwrap_or(1) as u32;
    let mut output: Vec<u8> = match mistake {
        "little-endian" | "little-endian-and-newline" => row.to_le_bytes().into(),
        "highest-row-little-endian" => row.to_le_bytes().into(),
        "little-endian-mostly" => if length == 1000 { !row } else { row }.to_le_bytes().into(),
        "textual" => format!("{row}\n").into(),
        _ => row.to_be_bytes().into(),
    };
    output.extend(starts.iter().map(|start| text[(start + length - 1) % length]));
    output
}

fn invert(input: &[u8], mistake: &str) -> Vec<u8> {
    let header = || input[..4].try_into().unwrap();
    let (mut row, column) = match mistake {
        "little-endian" | "little-endian-and-newline" => {
            (u32::from_le_bytes(header()) as usize, &input[4..])
        }
        "textual" => {
            let end = input.iter().position(|&byte| byte == b'\n').unwrap();
            (str::from_utf8(&input[..end]).unwrap().parse().unwrap(), &input[end + 1..])
        }
        _ => (u32::from_be_bytes(header()) as usize, &input[4..]),
    };
    let mut next: Vec<_> = (0..column.len()).collect();
    next.sort_by_key(|&row| sort_key(column[row], mistake));
    if mistake == "fills-from-first" {
        let mut rows = vec![0; column.len()];
        for position in (0..row).rev() {
            rows[position] = row;
            row = next.iter().position(|&it| it == row).unwrap();
        }
        return rows.iter().map(|&row| column[row]).collect();
    }
    let length = column.len() - usize::from(mistake == "sentinel");
    let step = |_| {
        row = next[row];
        column[row]
    };
    (0..length).map(step).collect()
}

fn move_to_front(input: &[u8], sign: &str, mistake: &str) -> Vec<u8> {
    let mut list: Vec<u8> = (0..=255).collect();
    list.sort_by_key(|&byte| sort_key(byte, mistake));
    let step = |&byte: &u8| {
        let rank = match sign {
            "-" => list.iter().position(|&listed| listed == byte).unwrap(),
            _ if mistake == "signed-index" => byte as i8 as usize,
            _ => byte.into(),
        };
        let found = list[rank];
        list[..=rank].rotate_right(1);
        if sign == "-" { rank as u8 } else { found }
    };
    input.iter().map(step).collect()
}

/// Bits are the characters 0 and 1 until the very end.
fn huffman(input: &[u8], mistake: &str) -> Vec<u8> {
    let mut heap = BinaryHeap::new();
    for byte in 0..=255u8 {
        let count = input.iter().filter(|&&other| other == byte).count();
        let is_dummy =
            mistake == "dummy-leaf" && byte == 0 && input.iter().all(|it| *it == input[0]);
        if count > 0 || is_dummy {
            heap.push((Reverse(count), format!("1{byte:08b}"), vec![byte]));
        }
    }
    let mut codes = vec![String::new(); 256];
    while heap.len() > 1 {
        let (left, right) = (heap.pop().unwrap(), heap.pop().unwrap());
        left.2.iter().for_each(|&byte| codes[usize::from(byte)].insert(0, '0'));
        right.2.iter().for_each(|&byte| codes[usize::from(byte)].insert(0, '1'));
        let trie = format!("0{}{}", left.1, right.1);
        heap.push((Reverse(left.0.0 + right.0.0), trie, [left.2, right.2].concat()));
    }
    let mut bits = format!("{}{:032b}", heap.pop().unwrap().1, input.len());
    bits.extend(input.iter().map(|&byte| &*codes[usize::from(byte)]));
    if mistake != "keeps-last-bits" {
        bits += "0000000";
    }
    let byte = |bits: &[u8]| bits.iter().fold(0, |byte, bit| byte << 1 | bit & 1);
    bits.as_bytes().chunks_exact(8).map(byte).collect()
}
