//! The `ACB` command.

use std::process::ExitCode;

use acb::{Acb, Choice, Coder, Form, Index, Threads};
use frontend::{Direction, Failure};

const EXAMPLES: &str = "\
Examples:
  ACB - book book.acb                 Encode a file
  ACB + < book.acb                    Decode it to standard output
  ACB - --distance 9 book book.acb    Search more neighbours for a match";

/// Buyanovsky's associative coder. The stream records its options, so decoding needs none
#[derive(clap::Parser)]
#[command(name = "ACB", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// The number of bits in a distance, from 1 to 16. Matches are sought among 2^BITS neighbours
    #[arg(long, value_name = "BITS", default_value_t = Acb::default().distance_bits)]
    distance: u32,

    /// The number of bits in a match length, from 1 to 16
    #[arg(long, value_name = "BITS", default_value_t = Acb::default().length_bits)]
    length: u32,

    /// How many bytes of two contexts are compared, 1 to 1024
    #[arg(long, value_name = "N", default_value_t = Acb::default().depth)]
    depth: u32,

    /// Which fields a triplet has
    #[arg(long, value_name = "FORM", value_parser = frontend::choice::<Form>())]
    #[arg(default_value = Acb::default().form.name())]
    triplets: Form,

    /// How the triplets are coded
    #[arg(long, value_parser = frontend::choice::<Coder>())]
    #[arg(default_value = Acb::default().coder.name())]
    coder: Coder,

    /// For --coder arith, the starting counts of the lengths 0, 1, 2... [default: 45,13,10,7,5,4]
    #[arg(long, value_name = "N,N...", value_delimiter = ',')]
    length_counts: Option<Vec<u16>>,

    /// The data structure of the dictionary. This does not change the output
    #[arg(long, value_parser = frontend::choice::<Index>())]
    #[arg(default_value = Acb::default().index.name())]
    index: Index,

    /// The size of a block, such as 900k, up to 256M
    #[arg(short, long, value_name = "SIZE", value_parser = frontend::size)]
    #[arg(default_value_t = Acb::default().block_size)]
    block_size: u64,

    /// Use up to N threads, or one per core for 0
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    threads: usize,
}

fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut options = Acb::default();
    options.distance_bits = arguments.distance;
    options.length_bits = arguments.length;
    options.depth = arguments.depth;
    options.form = arguments.triplets;
    options.coder = arguments.coder;
    options.index = arguments.index;
    options.block_size = arguments.block_size;
    // A block, its coded form and its dictionary take about 12 bytes for each of its own.
    let (wanted, each) =
        (Threads::new(arguments.threads).get(), arguments.block_size.saturating_mul(12));
    options.threads = Threads::new(frontend::threads_that_fit(wanted, each));
    if let Some(counts) = arguments.length_counts {
        if options.coder != Coder::Arith && arguments.job.direction() == Direction::Encode {
            return Err(Failure::usage("--length-counts needs --coder arith"));
        }
        options.length_counts = counts;
    }
    options.validate()?;
    arguments.job.run(&options)
}

fn main() -> ExitCode {
    frontend::main(run)
}
