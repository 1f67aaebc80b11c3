//! `huff compress`.

use std::path::PathBuf;

use anyhow::Result;

use super::input::Input;
use super::job::{Job, Names, Running, Writing};
use super::level::Level;
use super::magic::Magic;
use super::message::blame;
use super::output::{Output, Rules};
use crate::options::{Model, Options};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub names: Names,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub running: Running,
    #[command(flatten)]
    pub coding: Coding,
}

#[derive(clap::Args)]
pub struct Coding {
    #[command(flatten)]
    level: Level,
    /// How blocks are prepared for the Huffman coder
    #[arg(long, value_name = "NAME")]
    model: Option<ModelName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ModelName {
    Auto,
    Bytes,
    Planes,
    Matches,
    Words,
}

pub fn run(args: Args) -> Result<()> {
    let model = match args.coding.model {
        None | Some(ModelName::Auto) => Model::Auto,
        Some(ModelName::Bytes) => Model::Bytes,
        Some(ModelName::Planes) => Model::Planes,
        Some(ModelName::Matches) => Model::Matches,
        Some(ModelName::Words) => Model::Words,
    };
    let options = Options::new().level(args.coding.level.0).model(model);
    args.names.run(args.writing, args.running, |job| file(job, &options))
}

fn file(job: &Job, options: &Options) -> Result<()> {
    let mut input = Input::open(job.input)?;
    let target =
        job.target(|path| Ok(PathBuf::from_iter([[path.as_os_str(), ".huf".as_ref()].join("".as_ref())])))?;
    let rules = Rules {
        inputs: &[&input.metadata],
        original: Some(&input.metadata).filter(|metadata| metadata.is_file() && input.path.is_some()),
        binary: true,
        force: job.force,
        objection: &|file| {
            Ok((!matches!(file.magic()?, Magic::Huf { .. })).then(|| "is not a .huf file".into()))
        },
    };
    let mut output = Output::create(&target, &rules)?;
    input.show_progress(job.shows_progress(&output));
    let totals =
        crate::frame::compress_stream(input.impatient(), &mut output, options, job.running.threads())
            .map_err(|error| blame(error, &input.name, &output.name))?;
    job.finish(input, output, totals, true)
}
