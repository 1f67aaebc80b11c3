//! The table of symbols, the table of costs, and decoded bits.

use unicode_width::UnicodeWidthStr;

use super::grid::Align::{Left, Right};
use super::grid::{Column, grid};
use super::{Ink, Paint, WIDTH, counted};
use crate::report::figure::Decimal;
use crate::report::{Analysis, Decoding, Figure, label};

/// The length of the longest bar, in characters.
const BAR: f64 = 24.0;

/// The first `top` symbols with their codewords, and with their weights where those are known.
pub fn symbols(figure: &Figure, top: usize, paint: Paint) -> String {
    let ranking = figure.ranking();
    let largest = ranking.first().and_then(|&leaf| figure.share(leaf));
    let mut columns: Vec<Column> =
        vec![("symbol", Left, Ink::Strong), ("bits", Right, Ink::Plain), ("codeword", Left, Ink::Codeword)];
    if largest.is_some() {
        columns.splice(1..1, [("count", Right, Ink::Plain), ("share", Right, Ink::Plain)]);
        columns.push(("", Left, Ink::Bar));
    }
    let row = |&leaf| {
        let mut row = vec![figure.label(leaf), figure.book.len(leaf).to_string(), figure.codeword(leaf)];
        if let (Some(weight), Some(share), Some(largest)) = (figure.weight(leaf), figure.share(leaf), largest)
        {
            row.splice(1..1, [weight.to_string(), percent(share)]);
            row.push(bar(share / largest));
        }
        row
    };
    let mut text = grid(&columns, &ranking.iter().take(top).map(row).collect::<Vec<_>>(), paint);
    if ranking.len() > top {
        let left_out = counted(ranking.len() - top, "more symbol");
        text += &format!("… and {left_out}; --top {} shows all\n", ranking.len());
    }
    text
}

fn percent(share: f64) -> String {
    if share > 0.0 && share < 0.0005 { "<0.1%".into() } else { format!("{:.1}%", 100.0 * share) }
}

/// A bar to the nearest eighth of a character above.
fn bar(fraction: f64) -> String {
    let eighths = (fraction * BAR * 8.0 - 1e-9).ceil() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// The payload beside its bounds, and what each header adds to it.
pub fn costs(analysis: &Analysis, paint: Paint) -> String {
    let per_symbol = |bits| format!("{:.3}", analysis.per_symbol(bits));
    let exact = |name: &str, bits: Decimal| vec![name.into(), bits.to_string(), per_symbol(bits.to_f64())];
    let entropy = analysis.entropy_bits;
    let mut codes = vec![
        vec!["entropy".into(), format!("{entropy:.2}"), per_symbol(entropy)],
        exact("Huffman", analysis.payload_bits),
        exact("fixed width", analysis.fixed_bits),
    ];
    codes.extend(analysis.raw_bits.map(|bits| exact("raw", bits)));

    // Probabilities say nothing of the message's length, so there is no payload to add a header to.
    let payload = Some(analysis.payload_bits).filter(|bits| bits.decimals == 0);
    let headers = analysis.header_bits.map(|(header, bits)| {
        let both = payload.map_or(String::new(), |payload| (payload.units + u128::from(bits)).to_string());
        vec![header.to_string(), bits.to_string(), both]
    });
    let table = |first, last, rows: &[_]| {
        grid(
            &[(first, Left, Ink::Strong), ("bits", Right, Ink::Plain), (last, Right, Ink::Plain)],
            rows,
            paint,
        )
    };
    let total = match analysis.raw_bits {
        Some(_) => format!("{}, {} different", counted(analysis.total, "symbol"), analysis.distinct()),
        None => {
            format!("{} with a total weight of {}", counted(analysis.distinct(), "symbol"), analysis.total)
        }
    };
    format!(
        "{total}\n\n{}\n{}",
        table("payload", "per symbol", &codes),
        table("header", payload.map_or("", |_| "with payload"), &headers)
    )
}

/// Each codeword above its symbol, then the whole message.
pub fn decoding(decoding: &Decoding, paint: Paint) -> String {
    let (mut text, mut rows, mut used) = (String::new(), [String::new(), String::new()], 0);
    let mut flush = |rows: &mut [String; 2]| {
        let [codewords, labels] = std::mem::take(rows);
        let codewords = paint.with(Ink::Codeword, codewords.trim_end());
        text += &format!("{codewords}\n{}\n\n", paint.with(Ink::Strong, labels.trim_end()));
    };
    for &leaf in &decoding.leaves {
        let cells = [decoding.figure.codeword(leaf), decoding.figure.label(leaf)];
        let width = cells[0].width().max(cells[1].width()) + 1;
        if used > 0 && used + width > WIDTH {
            flush(&mut rows);
            used = 0;
        }
        for (row, cell) in rows.iter_mut().zip(cells) {
            *row += &format!("{cell}{}", " ".repeat(width - cell.width()));
        }
        used += width;
    }
    flush(&mut rows);
    text + &label::escape(&decoding.text()) + "\n"
}
