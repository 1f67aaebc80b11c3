//! `huff inspect`: finds out what is to be inspected, and prints the views that were asked for.

mod args;

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};
pub use args::Args;

use crate::cli::files::input::Input;
use crate::cli::files::magic::Magic;
use crate::cli::files::output::{self, Output, print};
use crate::cli::format::Format;
use crate::cli::message::{self, usage};
use crate::error::Error;
use crate::formats::course::{self, Header};
use crate::options::DecodeOptions;
use crate::report::terminal::{self, Paint};
use crate::report::{self, Analysis, Decoding, Figure, container, entries, json};

/// How many symbols a table lists by default, and how many a tree among the many of a `.huf` file.
const TABLE_ROWS: usize = 100;
const STORED_ROWS: usize = 16;

/// One code, and what else is known about it.
enum Subject {
    /// Built here, from counts or weights.
    Built(Analysis),
    /// Stored in a file of a course layout.
    Layout(Header, Analysis),
    /// Known without its weights.
    Bare(Figure),
}

pub fn run(args: Args) -> Result<()> {
    let (alphabet, end) = (args.alphabet.unwrap_or_default(), args.end.unwrap_or_default());
    let subject = if let Some(text) = &args.text {
        Subject::Built(report::count(text.as_encoded_bytes(), alphabet, end).context("--text")?)
    } else if let Some(list) = &args.weights {
        Subject::Built(match list.strip_prefix('@').filter(|path| !path.starts_with(['=', ':', ' '])) {
            Some(path) => read(path.as_ref(), entries::weights)?,
            None => entries::weights(entries::name_weights(list).as_bytes())
                .map(|read| warn("--weights", read))
                .map_err(|error| {
                    usage(format!("--weights: {}", error.to_string().trim_start_matches("line 1: ")))
                })?,
        })
    } else if let Some(path) = &args.table {
        Subject::Bare(read(path, entries::table)?)
    } else if args.input.is_none() && io::stdin().is_terminal() {
        return Err(usage(
            "nothing to inspect; name a file, use --text or --weights, or - to type the input",
        ));
    } else {
        return file(&args);
    };
    show(&args, &subject)
}

fn read<T>(path: &Path, parse: fn(Input) -> course::Result<(T, Vec<String>)>) -> Result<T> {
    let input = Input::open(Some(path))?;
    let name = input.name.clone();
    parse(input).map(|read| warn(&name, read)).context(name)
}

fn warn<T>(source: impl Display, (read, warnings): (T, Vec<String>)) -> T {
    warnings.iter().for_each(|warning| message::say(format!("{source}: {warning}")));
    read
}

fn file(args: &Args) -> Result<()> {
    let open = if args.format.is_some() { Input::open_compressed } else { Input::open };
    let mut input = open(args.input.as_deref())?;
    let name = input.name.clone();
    let counting = args.alphabet.is_some() || args.end.is_some();
    let is_huf = args.format.is_none() && !counting && matches!(input.magic()?, Magic::Huf { .. });
    let subject = match args.format.or(is_huf.then_some(Format::Huf)) {
        Some(Format::Huf) if args.steps => return Err(no_steps()),
        Some(Format::Huf) if args.pick.is_some() || args.dot || args.svg || args.bits.is_some() => {
            Subject::Bare(pick(args, &mut input)?)
        }
        Some(Format::Huf) => return list_parts(args, &mut input),
        _ if args.pick.is_some() => return Err(usage("--pick chooses among the trees of a .huf file")),
        Some(Format::Course(layout)) => {
            input.make_seekable()?;
            let (header, analysis) = report::count_layout(layout, input).context(name)?;
            Subject::Layout(header, analysis)
        }
        Some(format) => return Err(usage(format!("inspect does not take {format} files apart"))),
        None => {
            let (alphabet, end) = (args.alphabet.unwrap_or_default(), args.end.unwrap_or_default());
            Subject::Built(report::count(input, alphabet, end).context(name)?)
        }
    };
    show(args, &subject)
}

fn decode_options(args: &Args) -> Result<DecodeOptions> {
    Ok(args.base.open()?.for_restoring(DecodeOptions::new()))
}

/// The tree of a `.huf` file that `--pick` names, or else the first.
fn pick(args: &Args, input: &mut Input) -> Result<Figure> {
    let wanted = args.pick.map_or(1, u64::from);
    let (mut trees, mut picked) = (0, None);
    let walked = container::walk(&mut *input, &decode_options(args)?, |_, figure| {
        trees += u64::from(figure.is_some());
        picked = picked.take().or(figure.filter(|_| trees == wanted));
        Ok(())
    });
    walked.map_err(|error| input.blame(error))?;
    picked.with_context(|| format!("{}: has no tree {wanted}; it stores {trees}", input.name))
}

/// Prints the parts of a `.huf` file as they are read.
fn list_parts(args: &Args, input: &mut Input) -> Result<()> {
    let (mut out, mut trees) = (BufWriter::new(Output::stdout()?), 0);
    let (top, paint, options) = (args.top(STORED_ROWS), paint(), decode_options(args)?);
    let listed = if args.json {
        json::container(&mut out, &mut *input, &options, top)
    } else {
        container::walk(&mut *input, &options, |part, figure| {
            trees += u64::from(figure.is_some());
            let stored = figure.as_ref().map(|figure| (trees, figure));
            let text = terminal::part(&part, stored, args.tree, top, paint);
            out.write_all(text.as_bytes()).map_err(Error::Write)
        })
    };
    let closed = output::close(out);
    listed.map_err(|error| input.blame(error)).and(closed)
}

fn show(args: &Args, subject: &Subject) -> Result<()> {
    let (figure, analysis, header) = match subject {
        Subject::Built(analysis) => (&analysis.figure, Some(analysis), None),
        _ if args.steps => return Err(no_steps()),
        Subject::Layout(header, analysis) => (&analysis.figure, Some(analysis), Some(header)),
        Subject::Bare(figure) => (figure, None, None),
    };
    let decoding =
        args.bits.as_ref().map(|bits| Decoding::new(figure, bits)).transpose().context("--bits")?;
    let (top, paint) = (args.top(TABLE_ROWS), paint());
    if args.json {
        return print(|out| match (&decoding, analysis) {
            (Some(decoding), _) => json::decoding(out, decoding, top),
            (None, Some(analysis)) => json::analysis(out, analysis, header, top),
            (None, None) => json::code(out, figure, top),
        });
    }

    let mut views = Vec::new();
    if args.steps || args.tree || args.dot || args.svg {
        figure.check_drawable()?;
    }
    views.extend(args.dot.then(|| report::dot(figure)));
    views.extend(args.svg.then(|| report::svg(figure)));
    views.extend(args.steps.then(|| terminal::steps(figure, paint)));
    views.extend(args.tree.then(|| terminal::tree(figure, paint)));
    views.extend(decoding.map(|decoding| terminal::decoding(&decoding, paint)));
    if views.is_empty() {
        views.extend(header.map(|header| terminal::layout(header, paint)));
        views.push(terminal::symbols(figure, top, paint));
        views.extend(analysis.map(|analysis| terminal::costs(analysis, paint)));
    }
    print(|out| out.write_all(views.join("\n").as_bytes()))
}

fn no_steps() -> anyhow::Error {
    usage("--steps shows how a tree is built, and this one is given; use --tree")
}

fn paint() -> Paint {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    Paint(io::stdout().is_terminal() && !refused && !dumb)
}
