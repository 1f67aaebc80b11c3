//! `--names`, for the commands that read a `.zip`.

use crate::archive::zip::NameEncoding;

#[derive(clap::Args, Clone, Copy, Default)]
pub struct ZipNames {
    /// Read the names in a .zip as shift_jis, gbk, big5, cp866, cp437 or another encoding [default: a guess]
    #[arg(id = "zip_names", long = "names", value_name = "ENCODING")]
    pub encoding: Option<NameEncoding>,
}
