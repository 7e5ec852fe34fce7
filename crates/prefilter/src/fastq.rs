//! Sequencing reads in FASTQ, with their names, bases and qualities each gathered in one place.
//!
//! A read has as many bases as quality scores, so the line end after the bases can be dropped. The
//! block sort could not predict it. Quality scores are moved to the byte values from 128 up, so
//! that they share no contexts with the bases.

use std::fmt;

use blocks::Pool;
use codec::{Error, Result};
use memchr::{memchr, memchr_iter};

use crate::fields::{put_count, take_count};
use crate::filter::Filter;
use crate::survey::Survey;

const SEPARATOR: &[u8] = b"\n+\n";
const UPPER_HALF: u8 = 0x80;

/// Gathers the names, the bases and the qualities of FASTQ, each in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fastq;

/// The lengths of the sections. What is not part of a read comes before and after them.
pub struct Sections {
    head: usize,
    names: usize,
    bases: usize,
    reads: usize,
}

/// One sequencing read. The name and the qualities include their line ends.
struct Read<'a> {
    name: &'a [u8],
    bases: &'a [u8],
    qualities: &'a [u8],
}

fn take_read<'a>(text: &mut &'a [u8]) -> Option<Read<'a>> {
    let (name, rest) = text.starts_with(b"@").then(|| split_line(text))??;
    let (bases, rest) = rest.split_at(memchr(b'\n', rest)?);
    let (qualities, rest) = split_line(rest.strip_prefix(SEPARATOR)?)?;
    (qualities.len() == bases.len() + 1).then(|| {
        *text = rest;
        Read { name, bases, qualities }
    })
}

fn split_line(text: &[u8]) -> Option<(&[u8], &[u8])> {
    memchr(b'\n', text).map(|end| text.split_at(end + 1))
}

/// The offset of the first whole read. It need not be 0, since a block may begin inside a read.
fn first_read(block: &[u8]) -> Option<usize> {
    let mut lines = [0].into_iter().chain(memchr_iter(b'\n', block).map(|end| end + 1).take(4));
    lines.find(|&start| take_read(&mut &block[start..]).is_some())
}

impl Filter for Fastq {
    type Record<'a> = Sections;

    fn propose(survey: &Survey) -> Vec<Self> {
        Vec::from_iter((survey.is_text && first_read(survey.block).is_some()).then_some(Self))
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, _: &Pool) -> Option<()> {
        let head = first_read(block)?;
        let (mut names, mut bases, mut qualities) = (Vec::new(), Vec::new(), Vec::new());
        let mut rest = &block[head..];
        while let Some(read) = take_read(&mut rest) {
            names.extend_from_slice(read.name);
            bases.extend_from_slice(read.bases);
            qualities.extend(read.qualities.iter().map(|byte| byte ^ UPPER_HALF));
        }
        for count in [qualities.len() - bases.len(), head, names.len(), bases.len()] {
            put_count(fields, count);
        }
        let (mut written, tail) = (head, block.len() - rest.len());
        for section in [names, bases, qualities] {
            block[written..][..section.len()].copy_from_slice(&section);
            written += section.len();
        }
        block.drain(written..tail);
        Some(())
    }

    fn read(input: &mut &[u8], length: usize) -> Result<(Sections, usize)> {
        let mut left = length;
        let mut take = |weight: usize| {
            take_count(input, left / weight).inspect(|count| left -= count * weight)
        };
        let reads = take(SEPARATOR.len() + 1)?;
        let sections = Sections { reads, head: take(1)?, names: take(1)?, bases: take(2)? };
        Ok((sections, length - reads * SEPARATOR.len()))
    }

    fn undo(sections: Sections, block: &mut Vec<u8>, length: usize, _: &Pool) -> Result<()> {
        let mut gathered = block.split_off(sections.head);
        let (names, rest) = gathered.split_at_mut(sections.names);
        let (bases, rest) = rest.split_at_mut(sections.bases);
        let (qualities, tail) = rest.split_at_mut(sections.bases + sections.reads);
        qualities.iter_mut().for_each(|byte| *byte ^= UPPER_HALF);
        let (mut names, mut bases, mut qualities) = (&*names, &*bases, &*qualities);
        block.reserve(length - block.len());
        let mut restore_read = || {
            let (name, quality);
            (name, names) = split_line(names)?;
            (quality, qualities) = split_line(qualities)?;
            let parts = [name, bases.split_off(..quality.len() - 1)?, SEPARATOR, quality];
            parts.iter().for_each(|part| block.extend_from_slice(part));
            Some(())
        };
        let restored = (0..sections.reads).try_for_each(|_| restore_read());
        restored.ok_or_else(|| Error::corrupt("a read lacks its name, bases or qualities"))?;
        block.extend_from_slice(tail);
        Ok(())
    }
}

impl fmt::Display for Sections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FASTQ, {} reads", self.reads)
    }
}
