//! The `huff` command. Its code is in `cli/`.

fn main() -> std::process::ExitCode {
    huff::__main()
}
