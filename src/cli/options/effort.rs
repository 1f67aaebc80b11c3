//! The options that say how hard a `.huf` file is compressed.

use super::level::Level;
use super::sizes;
use crate::Options;

#[derive(clap::Args)]
pub struct Effort {
    #[command(flatten)]
    pub level: Level,
    /// How blocks are prepared for the Huffman coder [default: auto]
    #[arg(long, value_name = "NAME")]
    pub model: Option<Model>,
    /// Also find repeats up to SIZE apart, which takes that much memory both ways [default: 128M]
    #[arg(long, value_name = "SIZE", value_parser = sizes::window)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = sizes::DEFAULT_WINDOW)]
    pub long: Option<u64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Model {
    /// The best that the level allows, block by block
    Auto,
    /// The bytes as they are, at full speed
    Bytes,
    /// For model weights and other noisy arrays
    Planes,
    /// For code, executables and all else that repeats
    Matches,
    /// For prose
    Words,
    /// For tables, JSON, logs and FASTQ
    Records,
    /// For SQLite databases
    Sqlite,
    /// For UTF-16 text
    Utf16,
    /// For raw pictures, scans, measurements and sound
    Grid,
}

impl Effort {
    pub fn is_stated(&self) -> bool {
        self.level.0.is_some() || self.model.is_some() || self.long.is_some()
    }

    pub fn options(&self) -> Options {
        let mut options = Options::new().model(match self.model {
            None | Some(Model::Auto) => crate::Model::Auto,
            Some(Model::Bytes) => crate::Model::Bytes,
            Some(Model::Planes) => crate::Model::Planes,
            Some(Model::Matches) => crate::Model::Matches,
            Some(Model::Words) => crate::Model::Words,
            Some(Model::Records) => crate::Model::Records,
            Some(Model::Sqlite) => crate::Model::Sqlite,
            Some(Model::Utf16) => crate::Model::Utf16,
            Some(Model::Grid) => crate::Model::Grid,
        });
        if let Some(level) = self.level.0 {
            options = options.level(level);
        }
        if let Some(window) = self.long {
            options = options.long(window);
        }
        options
    }
}
