//! The native part of the Python package `huf`. The package's own code gives it the manners of a file.
//!
//! | Module | Job |
//! |---|---|
//! | `encoder`, `stream`, `search`, `archive` | What Python calls |
//! | `options`, `source` | What they are given |
//! | `interpreter` | Living with signals, forks and the interpreter's exit |
//! | `error` | Which exception stands for what |

mod archive;
mod encoder;
mod error;
mod interpreter;
mod options;
mod search;
mod source;
mod stream;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        archive::{Archive, pack},
        encoder::Encoder,
        error::Error,
        interpreter::stop_callbacks,
        options::{Base, Reading, Writing},
        search::Lines,
        source::Source,
        stream::Stream,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
