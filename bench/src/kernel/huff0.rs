//! Huff0, the Huffman coder of zstd: four streams, codewords of at most 11 bits.
//!
//! `zstd-sys` builds it with the x86-64 assembly decoders and with BMI2 copies of the C loops, and
//! a flag picks those at run time. It has no other build, so it is the same beside every kernel.

use std::ffi::{c_int, c_uint};
use std::ptr::null_mut;

use anyhow::{Result, ensure};
use zstd_sys as _;

const MAX_LEN: c_uint = 11;
/// `HUF_WORKSPACE_SIZE`, which is more than the decoders ask for.
const WORKSPACE: usize = (8 << 10) + 512;
/// `ZSTD_HUFFDTABLE_CAPACITY_LOG`: the table that zstd itself decodes with.
const TABLE_LOG: u32 = 12;

type ReadTable = unsafe extern "C" fn(*mut u32, *const u8, usize, *mut u64, usize, c_int) -> usize;

unsafe extern "C" {
    safe fn HUF_isError(code: usize) -> c_uint;
    fn HUF_compress4X_repeat(
        out: *mut u8,
        room: usize,
        bytes: *const u8,
        len: usize,
        max_symbol: c_uint,
        max_len: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
        old_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_readDTableX1_wksp(_: *mut u32, _: *const u8, _: usize, _: *mut u64, _: usize, _: c_int) -> usize;
    fn HUF_readDTableX2_wksp(_: *mut u32, _: *const u8, _: usize, _: *mut u64, _: usize, _: c_int) -> usize;
    fn HUF_decompress4X_usingDTable(
        out: *mut u8,
        len: usize,
        streams: *const u8,
        streams_len: usize,
        table: *const u32,
        flags: c_int,
    ) -> usize;
}

/// zstd guesses from the sizes which of these is faster. The benchmark times both.
#[derive(Clone, Copy)]
pub enum Huff0Decoder {
    OneSymbol,
    TwoSymbols,
}

pub struct Huff0 {
    read_table: ReadTable,
    table: Vec<u32>,
    workspace: Vec<u64>,
    flags: c_int,
}

impl Huff0 {
    pub fn new(decoder: Huff0Decoder) -> Self {
        let read_table = match decoder {
            Huff0Decoder::OneSymbol => HUF_readDTableX1_wksp,
            Huff0Decoder::TwoSymbols => HUF_readDTableX2_wksp,
        };
        // The first entry describes the table, in either byte order.
        let mut table = vec![0; 1 + (1 << TABLE_LOG)];
        table[0] = TABLE_LOG * 0x0100_0001;
        Self { read_table, table, workspace: vec![0; WORKSPACE / 8], flags: Self::uses_bmi2().into() }
    }

    /// Whether the BMI2 and assembly loops run.
    pub fn uses_bmi2() -> bool {
        #[cfg(target_arch = "x86_64")]
        return is_x86_feature_detected!("bmi1") && is_x86_feature_detected!("bmi2");
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Returns the coded size: 0 if coding does not pay, and 1 for a run of the byte `out[0]`.
    pub fn encode(&mut self, bytes: &[u8], out: &mut [u8]) -> Result<usize> {
        // SAFETY: every pointer comes with the length of its slice, the workspace has the size and
        // alignment that huf.h asks for, the old table is optional, and BMI2 was detected.
        checked(unsafe {
            HUF_compress4X_repeat(
                out.as_mut_ptr(),
                out.len(),
                bytes.as_ptr(),
                bytes.len(),
                u8::MAX.into(),
                MAX_LEN,
                self.workspace.as_mut_ptr(),
                WORKSPACE,
                null_mut(),
                null_mut(),
                self.flags,
            )
        })
    }

    /// Reads the header, builds the table and fills `out`.
    pub fn decode(&mut self, coded: &[u8], out: &mut [u8]) -> Result<()> {
        let (table, workspace) = (self.table.as_mut_ptr(), self.workspace.as_mut_ptr());
        // SAFETY: the table has the capacity that its first entry states, and the input and the
        // workspace come with their lengths.
        let header = checked(unsafe {
            (self.read_table)(table, coded.as_ptr(), coded.len(), workspace, WORKSPACE, self.flags)
        })?;
        let streams = &coded[header..];
        // SAFETY: the table has just been built, and both slices come with their lengths.
        checked(unsafe {
            HUF_decompress4X_usingDTable(
                out.as_mut_ptr(),
                out.len(),
                streams.as_ptr(),
                streams.len(),
                table,
                self.flags,
            )
        })?;
        Ok(())
    }
}

fn checked(code: usize) -> Result<usize> {
    ensure!(HUF_isError(code) == 0, "Huff0 fails with error {}", code.wrapping_neg());
    Ok(code)
}
