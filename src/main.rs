//! The `nutwfc` command.

fn main() -> std::process::ExitCode {
    nutwfc::run_command_line()
}
