//! The `neats` command.

fn main() -> std::process::ExitCode {
    neats::cli::main()
}
