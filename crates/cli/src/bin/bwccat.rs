//! The `bwccat` command.

fn main() -> std::process::ExitCode {
    cli::bwc_command::run_cat(frontend::arguments()).into()
}
