//! The `bwc` command.

fn main() -> std::process::ExitCode {
    cli::bwc_command::run(std::env::args_os()).into()
}
