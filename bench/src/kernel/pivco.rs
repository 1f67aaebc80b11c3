//! PivCo-Huffman, as zxc implements it.
//!
//! `zxc-compress-sys` compiles it at -O3 once for each instruction set, and a suffix names the
//! build. zxc counts bytes outside these functions, so here it borrows our counter.

use std::ffi::c_int;

use anyhow::{Context, Result, bail};
use huff::internals::{Buffer, Kernel};
use zxc_sys as _;

use super::{SECTION, SLACK};

/// Our limit and Huff0's, and that of zxc's highest level.
const MAX_LEN: c_int = 11;
/// Well over `ZXC_HUF_NUDGE_SCRATCH_SIZE`, so that zxc never allocates.
const WORKSPACE: usize = 1 << 20;

type Lengths = [u8; 256];

unsafe extern "C" {
    fn zxc_huf_nudge_code_lengths(
        counts: &[u32; 256],
        lengths: &mut Lengths,
        workspace: *mut u64,
        workspace_len: usize,
        max_len: c_int,
    ) -> c_int;
}

/// The functions of one build.
struct Build {
    name: &'static str,
    lengths: unsafe extern "C" fn(&[u32; 256], &mut Lengths, *mut u64, c_int) -> c_int,
    encode: unsafe extern "C" fn(*const u8, usize, &[u32; 256], &Lengths, *mut u8, usize) -> c_int,
    decode: unsafe extern "C" fn(*const u8, usize, *mut u8, usize, *mut u8) -> c_int,
}

macro_rules! build {
    ($name:literal) => {{
        unsafe extern "C" {
            #[link_name = concat!("zxc_huf_build_code_lengths_", $name)]
            fn lengths(_: &[u32; 256], _: &mut Lengths, _: *mut u64, _: c_int) -> c_int;
            #[link_name = concat!("zxc_huf_encode_section_", $name)]
            fn encode(_: *const u8, _: usize, _: &[u32; 256], _: &Lengths, _: *mut u8, _: usize) -> c_int;
            #[link_name = concat!("zxc_huf_decode_section_", $name)]
            fn decode(_: *const u8, _: usize, _: *mut u8, _: usize, _: *mut u8) -> c_int;
        }
        Build { name: $name, lengths, encode, decode }
    }};
}

impl Build {
    /// The build for `kernel`'s instruction set, once the CPU is known to have all that it uses.
    fn beside(kernel: Kernel) -> Result<Self> {
        #[cfg(target_arch = "x86_64")]
        macro_rules! has {
            ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        Ok(match kernel.name() {
            #[cfg(target_arch = "x86_64")]
            "avx512" if has!("avx512bw", "avx512vbmi", "avx512vbmi2", "bmi1", "bmi2", "lzcnt") => {
                build!("avx512")
            }
            #[cfg(target_arch = "x86_64")]
            "avx2" if has!("avx2", "bmi1", "bmi2", "lzcnt") => build!("avx2"),
            // On AArch64 the default build uses NEON.
            "portable" | "neon" => build!("default"),
            name => bail!("PivCo has no build for the {name} kernel that runs on this CPU"),
        })
    }
}

pub struct Pivco {
    build: Build,
    kernel: Kernel,
    nudged: bool,
    workspace: Vec<u64>,
    scratch: Buffer,
}

impl Pivco {
    /// `nudged` lets zxc give up to 1.5% of size for code lengths that decode faster.
    pub fn new(kernel: Kernel, nudged: bool) -> Result<Self> {
        let (workspace, scratch) = (vec![0; WORKSPACE / 8], Buffer::default());
        Ok(Self { build: Build::beside(kernel)?, kernel, nudged, workspace, scratch })
    }

    pub fn build_name(&self) -> &'static str {
        self.build.name
    }

    /// Returns the coded size, or 1 for a run of the byte `out[0]`.
    pub fn encode(&mut self, bytes: &[u8], out: &mut [u8]) -> Result<usize> {
        let counts = self.kernel.count(bytes).0;
        if counts[usize::from(bytes[0])] as usize == bytes.len() {
            out[0] = bytes[0];
            return Ok(1);
        }
        let (mut lengths, workspace) = ([0; 256], self.workspace.as_mut_ptr());
        // SAFETY: the CPU runs this build, and the workspace is over `ZXC_HUF_BUILD_SCRATCH_SIZE`.
        checked(unsafe { (self.build.lengths)(&counts, &mut lengths, workspace, MAX_LEN) })?;
        if self.nudged {
            // SAFETY: the lengths were built from these counts, and the workspace comes with its size.
            unsafe { zxc_huf_nudge_code_lengths(&counts, &mut lengths, workspace, WORKSPACE, MAX_LEN) };
        }
        // SAFETY: the CPU runs this build, the counts are those of `bytes`, and both slices come
        // with their lengths.
        checked(unsafe {
            (self.build.encode)(bytes.as_ptr(), bytes.len(), &counts, &lengths, out.as_mut_ptr(), out.len())
        })
    }

    /// Reads the header, builds the tree and fills all of `out` but its last [`SLACK`] bytes.
    pub fn decode(&mut self, coded: &[u8], out: &mut [u8]) -> Result<()> {
        let len = out.len().checked_sub(SLACK).filter(|&len| len <= SECTION).context("not a section")?;
        let scratch = self.scratch.spare(SECTION + SLACK).as_mut_ptr();
        // SAFETY: the CPU runs this build, and the input comes with its length. zxc writes at most
        // 32 bytes past `len` in the output and in the scratch space, and both have `SLACK` more.
        checked(unsafe { (self.build.decode)(coded.as_ptr(), coded.len(), out.as_mut_ptr(), len, scratch) })?;
        Ok(())
    }
}

fn checked(code: c_int) -> Result<usize> {
    usize::try_from(code).ok().with_context(|| format!("PivCo fails with error {code}"))
}
