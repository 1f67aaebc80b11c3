//! From text to a vocabulary and ranks.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::Classes;
use crate::buffer::Buffer;
use crate::model::parts::{self, MAX_PARTS, Terms};
use crate::model::strings::StringWriter;
use crate::model::tokens::{Token, tokens};

/// An entry of the vocabulary: where in the block it first stands.
#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    len: u32,
    count: u32,
    is_word: bool,
}

impl Entry {
    fn bytes(self, block: &[u8]) -> &[u8] {
        &block[self.start as usize..][..self.len as usize]
    }
}

/// Appends the body of `block`, or nothing if it has more than `most_entries`.
pub fn encode(writer: &mut StringWriter, block: &[u8], most_entries: usize, body: &mut Buffer) {
    let Some((entries, text)) = read(block, most_entries) else { return };
    let classes = Classes::for_vocabulary(entries.len());
    let ranked = rank(block, &entries, classes);
    body.push_varint(classes.first_near as u64);
    body.push_varint(classes.first_far as u64);

    let [mut shared, mut sizes, mut spellings]: [Buffer; 3] = Default::default();
    let mut before: &[u8] = &[];
    for entry in ranked.iter().map(|&id| entries[id as usize]) {
        let bytes = entry.bytes(block);
        let common = bytes.iter().zip(before).take(255).take_while(|(a, b)| a == b).count();
        shared.push(common as u8);
        sizes.push_varint(((bytes.len() - common) as u64) << 1 | u64::from(entry.is_word));
        spellings.extend_from_slice(&bytes[common..]);
        before = bytes;
    }
    writer.sized(&[&shared, &sizes, &spellings], body);

    // Each entry's class, low byte and middle byte.
    let mut codes = vec![[0; 3]; entries.len()];
    for class in 0..256 {
        let members =
            ranked.iter().skip(classes.first_rank(class)).take(1 << (8 * classes.extra_bytes(class)));
        members.enumerate().for_each(|(k, &id)| codes[id as usize] = [class as u8, k as u8, (k >> 8) as u8]);
    }
    let (mut string, mut contexts, mut scratch) =
        (vec![0; text.len()], vec![0; text.len() + 1], Buffer::default());
    for byte in 0..3 {
        let mut len = 0;
        for code in text.iter().map(|&id| codes[id as usize]) {
            // A class is the context of its own other bytes, and of the next class.
            (string[len], contexts[len + usize::from(byte == 0)]) = (code[byte], code[0]);
            len += usize::from(classes.extra_bytes(code[0].into()) >= byte);
        }
        parts::write(
            writer,
            &string[..len],
            &contexts[..len],
            Terms { most_parts: MAX_PARTS, least_saving: len / 128 },
            &mut scratch,
            body,
        );
    }
}

/// The vocabulary in order of first appearance, and the block as indices into it.
fn read(block: &[u8], most_entries: usize) -> Option<(Vec<Entry>, Vec<u32>)> {
    // The table holds indices alone, since a block can have a million entries.
    let (mut ids, hasher) = (HashTable::<u32>::new(), RandomState::default());
    let (mut entries, mut text) = (Vec::<Entry>::new(), Vec::with_capacity(block.len() / 4));
    let mut end = 0;
    for Token { bytes, is_word } in tokens(block) {
        let start = end;
        end += bytes.len();
        // Words and runs alternate, so a run at neither end stands between two words.
        if bytes == b" " && start > 0 && end < block.len() {
            continue;
        }
        let spelling = |&id: &u32| entries[id as usize].bytes(block);
        let slot =
            ids.entry(hasher.hash_one(bytes), |id| spelling(id) == bytes, |id| hasher.hash_one(spelling(id)));
        let id = *slot.or_insert(entries.len() as u32).get();
        if id as usize == entries.len() {
            if entries.len() == most_entries {
                return None;
            }
            entries.push(Entry { start: start as u32, len: bytes.len() as u32, count: 0, is_word });
        }
        entries[id as usize].count += 1;
        text.push(id);
    }
    Some((entries, text))
}

/// The entries' indices by rank. Those that share classes are sorted by their spelling wherever
/// their counts are close, which costs the ranks little and saves the vocabulary much.
fn rank(block: &[u8], entries: &[Entry], classes: Classes) -> Vec<u32> {
    let mut ranked: Vec<u32> = (0..entries.len() as u32).collect();
    ranked.sort_unstable_by_key(|&id| (Reverse(entries[id as usize].count), id));
    let sharing = &mut ranked[classes.first_near.min(entries.len())..];
    let band = |id: u32| entries[id as usize].count.ilog2();
    for band in sharing.chunk_by_mut(|&a, &b| band(a) == band(b)) {
        band.sort_unstable_by_key(|&id| entries[id as usize].bytes(block));
    }
    ranked
}
