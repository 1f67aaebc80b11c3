//! `huff inspect`.

/// Show counts, codewords, the tree and the entropy
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> anyhow::Result<()> {
    anyhow::bail!("inspect is not built yet")
}
