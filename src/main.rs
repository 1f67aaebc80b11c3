//! The `huff` command. Its code is in `cli/`.

#[global_allocator]
static ALLOCATOR: huff::__Allocator = huff::__ALLOCATOR;

fn main() -> std::process::ExitCode {
    huff::__main()
}
