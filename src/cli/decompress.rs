//! `huff decompress`.

use anyhow::{Result, bail};

use super::input::Input;
use super::job::{Job, Names, Running, Writing};
use super::magic::Magic;
use super::message::{Name, blame};
use super::output::{Output, Rules};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    pub names: Names,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub running: Running,
}

pub fn run(args: Args) -> Result<()> {
    args.names.run(args.writing, args.running, file)
}

fn file(job: &Job) -> Result<()> {
    let mut input = Input::open_compressed(job.input)?;
    let target = job.target(|path| match path.extension() {
        Some(extension) if extension == "huf" => Ok(path.with_extension("")),
        _ => bail!("{}: the name does not end in .huf; name the output, or use -c", Name::of(path)),
    })?;
    let rules = Rules {
        inputs: &[&input.metadata],
        original: Some(&input.metadata).filter(|metadata| metadata.is_file() && input.path.is_some()),
        binary: false,
        force: job.force,
        objection: &|file| Ok(matches!(file.magic()?, Magic::Huf { .. }).then(|| "is compressed".into())),
    };
    let mut output = Output::create(&target, &rules)?;
    input.show_progress(job.shows_progress(&output));
    let totals = crate::frame::decompress_stream(input.impatient(), &mut output, job.running.threads())
        .map_err(|error| blame(error, &input.name, &output.name))?;
    job.finish(input, output, totals, true)
}
