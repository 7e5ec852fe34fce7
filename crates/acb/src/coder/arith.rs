//! The `arith` coder: one arithmetic code, with an adaptive table for each field.

use arith_nayuki::{Decoder, Encoder, Frequencies};

use super::fields::{Field, FieldCoder};
use crate::{Acb, Result};

/// An arithmetic encoder or decoder with its tables.
pub(super) struct Tabled<C> {
    coder: C,
    tables: Vec<Frequencies>,
}

impl<C> Tabled<C> {
    pub(super) fn new(coder: C, options: &Acb) -> Result<Self> {
        let table = |field: Field| {
            let given = if field == Field::Length { &options.length_counts[..] } else { &[] };
            let count = |value| given.get(value).copied().map_or(1, u32::from);
            Frequencies::new(&(0..1 << field.bits(options)).map(count).collect::<Vec<_>>())
        };
        Ok(Self { coder, tables: Field::ALL.into_iter().map(table).collect::<Result<_>>()? })
    }
}

impl FieldCoder for Tabled<Encoder> {
    type Output = Vec<u8>;

    fn field(&mut self, field: Field, _: &Acb, value: u32) -> Result<u32> {
        let table = &mut self.tables[field as usize];
        self.coder.encode(table, value as usize)?;
        table.add(value as usize, 1)?;
        Ok(value)
    }

    fn end(self) -> Result<Vec<u8>> {
        Ok(self.coder.finish())
    }
}

impl FieldCoder for Tabled<Decoder<&[u8]>> {
    type Output = ();

    fn field(&mut self, field: Field, _: &Acb, _: u32) -> Result<u32> {
        let table = &mut self.tables[field as usize];
        let value = self.coder.decode(table)?;
        table.add(value, 1)?;
        Ok(value as u32)
    }

    fn end(self) -> Result<()> {
        self.coder.finish()
    }
}
