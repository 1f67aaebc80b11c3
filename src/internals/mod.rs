//! Private parts that `bench/` and `fuzz/` need. Any release may change them.

mod coder;

pub use coder::*;

pub use crate::frame::{Piece as SalvagedPiece, Salvager};
pub use crate::kernel::matches::copy;
pub use crate::model::classic::{Alphabet, Choices, End, Header};
pub use crate::model::{Choice, Coded, ModelId, Plan, Workspace, outline};

/// The default settings, but for the model.
pub fn forcing(choice: Choice) -> crate::Options {
    let mut options = crate::Options::new();
    options.choice = choice;
    options
}

#[cfg(feature = "cli")]
pub use crate::{
    archive::huf::{
        Listed,
        index::{IndexParser, IndexWriter},
    },
    archive::zip::{Packing, Reading as ZipReading, Zip},
    archive::{Lister, Packer, Sources},
    formats::course::{
        CodeTable, Layout, compress as compress_layout, decompress as decompress_layout,
        describe as describe_layout, guess as guess_layout,
        integers::{compress as compress_integers, decompress as decompress_integers},
    },
    formats::gzip,
    model::records::check_partial_reading,
    report::container::walk as walk_container,
    report::entries::{name_weights, table as read_table, weights as read_weights},
};
