//! A queue of the branching contexts that have the same order and the same first byte, sorted by
//! row.
//!
//! A third of a block's rows can be waiting at once, so a context is packed into 4 bytes, and each
//! of its children into 2.

/// A context that is followed by more than one byte.
#[derive(Clone, Copy)]
pub(super) struct Branching {
    /// Its first row.
    pub(super) start: u32,
    /// How many bytes follow it: 2 to 256.
    pub(super) children: usize,
    /// How many of its leading bytes were each the only byte that precedes the rest of the context.
    /// At most 15.
    pub(super) forced: u32,
}

/// The rows of a context that continue with the byte `label`.
#[derive(Clone, Copy, Default)]
pub(super) struct Child {
    pub(super) label: u8,
    pub(super) rows: u32,
}

pub(super) const MAX_FORCED: u32 = 15;
/// Marks a distance between two starts that does not fit in a head. The start then follows in a
/// word of its own.
const FAR: u32 = u32::MAX >> 12;

#[derive(Default)]
pub(super) struct Queue {
    /// `step << 12 | forced << 8 | children - 1`.
    heads: Vec<u32>,
    /// `rows << 8 | label`, or the label alone and then the rows in two halves.
    children: Vec<u16>,
    last_start: u32,
    /// Where the children of the unfinished context begin, and how many there are.
    open_at: usize,
    open: usize,
}

impl Queue {
    #[inline(always)]
    pub(super) fn push_child(&mut self, Child { label, rows }: Child) {
        match u8::try_from(rows) {
            Ok(rows) => self.children.push(u16::from_le_bytes([label, rows])),
            Err(_) => self.children.extend([label.into(), rows as u16, (rows >> 16) as u16]),
        }
        self.open += 1;
    }

    /// Makes a context of the children pushed since the last call, and returns true. A single child
    /// is dropped instead.
    #[inline(always)]
    pub(super) fn close(&mut self, start: u32, forced: u32) -> bool {
        let branches = self.open > 1;
        if branches {
            let step = (start - self.last_start).min(FAR);
            self.heads.push(step << 12 | forced << 8 | (self.open - 1) as u32);
            if step == FAR {
                self.heads.push(start);
            }
            (self.last_start, self.open_at) = (start, self.children.len());
        }
        self.children.truncate(self.open_at);
        self.open = 0;
        branches
    }

    pub(super) fn contexts(&self) -> Contexts<'_> {
        Contexts { heads: &self.heads, start: 0 }
    }

    /// The children of all its contexts.
    pub(super) fn children(&self) -> Children<'_> {
        Children(&self.children)
    }

    /// Empties the queue, and frees large buffers so that the next order can reuse the memory.
    pub(super) fn clear(&mut self) {
        const KEPT_CHILDREN: usize = 16 << 10;
        if self.children.capacity() > KEPT_CHILDREN {
            *self = Self::default();
        }
        self.heads.clear();
        self.children.clear();
        (self.last_start, self.open_at) = (0, 0);
    }
}

pub(super) struct Contexts<'a> {
    heads: &'a [u32],
    start: u32,
}

impl Iterator for Contexts<'_> {
    type Item = Branching;

    #[inline(always)]
    fn next(&mut self) -> Option<Branching> {
        let head = *self.heads.split_off_first()?;
        self.start = match head >> 12 {
            FAR => *self.heads.split_off_first()?,
            step => self.start + step,
        };
        let children = usize::from(head as u8) + 1;
        Some(Branching { start: self.start, children, forced: head >> 8 & MAX_FORCED })
    }
}

pub(super) struct Children<'a>(&'a [u16]);

impl Children<'_> {
    /// The next child. Each context's head says how many there are.
    #[inline(always)]
    pub(super) fn take(&mut self) -> Child {
        let [label, rows] = self.0[0].to_le_bytes();
        self.0 = &self.0[1..];
        if rows != 0 {
            return Child { label, rows: rows.into() };
        }
        let rows = u32::from(self.0[0]) | u32::from(self.0[1]) << 16;
        self.0 = &self.0[2..];
        Child { label, rows }
    }
}
