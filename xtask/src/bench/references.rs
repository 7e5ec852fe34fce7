//! Peers that are libraries, wrapped as commands so that they too are timed as whole processes.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use lab::measure::Step;
use libsais::BwtConstruction;
use mibz2::BzReader;

#[derive(clap::Subcommand)]
pub enum Reference {
    /// Read a file, make one call to libsais, and write the column
    #[command(hide = true)]
    Libsais { input: PathBuf, output: PathBuf },
    /// Decode bzip2 data with the mibz2 crate
    #[command(hide = true)]
    Mibz2 { threads: usize, input: PathBuf, output: PathBuf },
}

pub fn libsais() -> Result<Step> {
    Ok(Step::new(std::env::current_exe()?).with(["bench", "libsais"]).with_files())
}

pub fn mibz2(threads: u64) -> Result<Step> {
    Ok(Step::new(std::env::current_exe()?)
        .with(["bench", "mibz2", &threads.to_string()])
        .with_files())
}

impl Reference {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Libsais { input, output } => {
                let mut block = fs::read(input)?;
                BwtConstruction::replace_text(&mut block)
                    .with_owned_temporary_array_buffer32()
                    .single_threaded()
                    .run()
                    .map_err(|error| anyhow!("libsais failed: {error:?}"))?;
                fs::write(output, block)?;
            }
            Self::Mibz2 { threads, input, output } => {
                let (input, mut output) = (File::open(input)?, File::create(output)?);
                let reader = match threads {
                    1 => BzReader::new(input),
                    _ => BzReader::parallel(input, *threads),
                };
                io::copy(&mut BufReader::with_capacity(1 << 20, reader), &mut output)?;
            }
        }
        Ok(())
    }
}
