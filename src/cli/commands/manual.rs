//! `huff man` and `huff completions`, both made from the definitions behind `--help`.

use std::io::{self, Write};

use anyhow::Result;
use clap::Command;
use clap_mangen::Man;

use crate::cli::files::output::print;

/// The sections of the manual page that `--help` does not have.
const CLOSING_SECTIONS: &str = include_str!("manual.roff");

#[derive(clap::Args)]
pub struct CompletionArgs {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub fn help(mut huff: Command) -> Result<()> {
    print(|out| write!(out, "{}", huff.render_help()))
}

pub fn completions(CompletionArgs { shell }: CompletionArgs, commands: Command) -> Result<()> {
    let mut commands = commands.version(env!("CARGO_PKG_VERSION"));
    // The generator panics when a write fails, so it gets a sink that cannot.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut commands, "huff", &mut script);
    print(|out| out.write_all(&script))
}

/// Prints one page for all commands, where `clap_mangen` would make one for each.
pub fn man(huff: Command) -> Result<()> {
    let mut huff = huff.disable_help_subcommand(true);
    huff.build();
    let page = Man::new(huff.clone());
    print(|out| {
        page.render_title(out)?;
        page.render_name_section(out)?;
        writeln!(out, ".SH SYNOPSIS\n.nf")?;
        for command in huff.get_subcommands() {
            writeln!(
                out,
                "{}",
                roff(command.clone().render_usage().to_string().trim_start_matches("Usage: "))
            )?;
        }
        writeln!(out, "{}\n.fi", roff("huff [-d | -t | -l] [OPTIONS] [FILE]..."))?;
        page.render_description_section(out)?;
        without_headings(out, |section| page.render_options_section(section))?;
        examples(&huff, out)?;
        for command in huff.get_subcommands() {
            writeln!(out, ".SH \"HUFF {}\"", command.get_name().to_uppercase())?;
            let page = Man::new(command.clone());
            without_headings(out, |section| page.render_description_section(section))?;
            without_headings(out, |section| page.render_options_section(section))?;
            examples(command, out)?;
        }
        out.write_all(CLOSING_SECTIONS.as_bytes())
    })
}

fn without_headings(
    out: &mut dyn Write,
    render: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut section = Vec::new();
    render(&mut section)?;
    let section = String::from_utf8_lossy(&section);
    section.lines().filter(|line| !line.starts_with(".SH")).try_for_each(|line| writeln!(out, "{line}"))
}

fn examples(command: &Command, out: &mut dyn Write) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    writeln!(out, ".PP\n.nf\n{}\n.fi", roff(&examples.to_string()))
}

/// Keeps the formatter from curling what a reader may want to paste.
fn roff(text: &str) -> String {
    text.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq")
}
