//! PNG's row filters. They suit deflate, but a stronger coder does better on the pixels themselves.

/// The greatest number of a filter.
const LAST_FILTER: u8 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Geometry {
    /// The bytes in a row, without the one that names its filter. It is at least `pixel`.
    pub(crate) row: usize,
    /// The bytes in a pixel, rounded up. It is from 1 to 8.
    pub(crate) pixel: usize,
}

/// Rows whose pixels have been moved to a stream of their own.
pub(crate) struct Image {
    /// The bytes of the expanded block since the image before, or since its start.
    pub(crate) gap: usize,
    pub(crate) geometry: Geometry,
    /// One for each row.
    pub(crate) filters: Vec<u8>,
}

impl Geometry {
    pub(crate) fn new(row: usize, pixel: usize) -> Option<Self> {
        ((1..=8).contains(&pixel) && row >= pixel).then_some(Self { row, pixel })
    }

    /// The geometry in the last IHDR chunk in `bytes`, unless its image is interlaced.
    pub(crate) fn find(bytes: &[u8]) -> Option<Self> {
        let header = &bytes[memchr::memmem::rfind(bytes, b"\0\0\0\x0dIHDR")? + 8..];
        let width = u32::from_be_bytes(*header.first_chunk()?);
        let &[depth, colour, 0, 0, 0] = header.get(8..13)? else { return None };
        let channels = *[1, 0, 3, 1, 2, 0, 4].get(usize::from(colour))?;
        let bits = u32::from(depth) * channels;
        Self::new(width.checked_mul(bits)?.div_ceil(8) as usize, bits.div_ceil(8) as usize)
    }

    /// The filter bytes of the whole rows at the start of `content`, up to the first invalid one.
    pub(crate) fn filters(self, content: &[u8]) -> Vec<u8> {
        let filters = content.chunks_exact(self.row + 1).map(|row| row[0]);
        filters.take_while(|&filter| filter <= LAST_FILTER).collect()
    }
}

impl Image {
    /// The size of its rows while they are filtered.
    pub(crate) fn size(&self) -> usize {
        self.filters.len() * (self.geometry.row + 1)
    }

    /// The pixels of the filtered rows at the start of `content`.
    pub(crate) fn unfilter(&self, content: &[u8]) -> Vec<u8> {
        let Geometry { row, pixel } = self.geometry;
        let mut pixels = Vec::with_capacity(self.size());
        // Each row starts with a pixel of zeros, which stands to the left of its first.
        let (mut above, mut current) = (vec![0; pixel + row], vec![0; pixel + row]);
        for (filtered, &filter) in content.chunks_exact(row + 1).zip(&self.filters) {
            for (at, &byte) in filtered[1..].iter().enumerate() {
                let predicted = predict(filter, current[at], above[at + pixel], above[at]);
                current[at + pixel] = byte.wrapping_add(predicted);
            }
            pixels.extend_from_slice(&current[pixel..]);
            std::mem::swap(&mut above, &mut current);
        }
        pixels
    }

    /// Undoes [`unfilter`](Self::unfilter), and appends the rows to `content`.
    pub(crate) fn filter(&self, pixels: &[u8], content: &mut Vec<u8>) -> Option<()> {
        let Geometry { row, pixel } = self.geometry;
        if pixels.is_empty() || row.checked_mul(self.filters.len())? != pixels.len() {
            return None;
        }
        let (mut above, mut current) = (vec![0; pixel + row], vec![0; pixel + row]);
        for (bytes, &filter) in pixels.chunks_exact(row).zip(&self.filters) {
            current[pixel..].copy_from_slice(bytes);
            content.push(filter);
            let neighbours = current.iter().zip(above[pixel..].iter().zip(&above));
            content.extend(bytes.iter().zip(neighbours).map(|(byte, (&left, (&up, &corner)))| {
                byte.wrapping_sub(predict(filter, left, up, corner))
            }));
            std::mem::swap(&mut above, &mut current);
        }
        Some(())
    }
}

#[inline(always)]
fn predict(filter: u8, left: u8, up: u8, corner: u8) -> u8 {
    match filter {
        0 => 0,
        1 => left,
        2 => up,
        3 => left.midpoint(up),
        _ => {
            // Paeth's predictor: the neighbour that is nearest to left + up - corner.
            let [from_up, from_left] = [left, up].map(|byte| i16::from(byte) - i16::from(corner));
            let from_corner = (from_left + from_up).abs();
            let other = if from_up.abs() <= from_corner { up } else { corner };
            if from_left.abs() <= from_up.abs().min(from_corner) { left } else { other }
        }
    }
}
