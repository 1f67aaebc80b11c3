//! Choosing an instruction set at run time.

use std::fmt;
use std::sync::OnceLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Set {
    /// With VBMI2, and all that `Avx2` has.
    #[cfg(target_arch = "x86_64")]
    Avx512,
    /// With BMI1, BMI2, LZCNT, MOVBE, POPCNT and PCLMULQDQ, which came no later.
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon,
    Portable,
}

/// Fastest first, each with its name and its test of the CPU.
type Entry = (Set, &'static str, fn() -> bool);
const SETS: &[Entry] = &[
    #[cfg(target_arch = "x86_64")]
    (Set::Avx512, "avx512", cpu_has_avx512),
    #[cfg(target_arch = "x86_64")]
    (Set::Avx2, "avx2", cpu_has_avx2),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    (Set::Neon, "neon", || std::arch::is_aarch64_feature_detected!("neon")),
    (Set::Portable, "portable", || true),
];

/// An instruction set that this CPU has. Holding one is the proof that its routines may be called.
#[derive(Clone, Copy)]
pub struct Kernel(Set);

impl Kernel {
    /// All that this CPU can run, fastest first. The last is the portable one.
    pub fn available() -> impl Iterator<Item = Self> {
        SETS.iter().filter(|(_, _, runs_here)| runs_here()).map(|&(set, ..)| Self(set))
    }

    /// The one that `HUFF_KERNEL` names if this CPU can run it, or else the fastest.
    pub fn current() -> Self {
        static CURRENT: OnceLock<Kernel> = OnceLock::new();
        *CURRENT.get_or_init(|| {
            let name = std::env::var_os("HUFF_KERNEL").unwrap_or_default();
            let named = Self::available().find(|kernel| name == kernel.name());
            named.or_else(|| Self::available().next()).unwrap_or(Self(Set::Portable))
        })
    }

    /// Like [`Self::current`], but refuses a `HUFF_KERNEL` that was passed over. This is for commands:
    /// a program that merely links the library must not fail over a variable that it never heard of.
    #[cfg(any(test, feature = "cli", feature = "unstable-internals"))]
    pub fn selected() -> crate::error::Result<Self> {
        let (kernel, name) = (Self::current(), std::env::var_os("HUFF_KERNEL").unwrap_or_default());
        if name.is_empty() || name == kernel.name() {
            return Ok(kernel);
        }
        let choices = Self::available().map(Self::name).collect::<Vec<_>>().join(", ");
        let message = format!("HUFF_KERNEL is {name:?}, which this CPU cannot run; choose from {choices}");
        Err(crate::error::Error::InvalidOption(message))
    }

    pub fn name(self) -> &'static str {
        SETS.iter().find(|(set, ..)| *set == self.0).map_or("", |&(_, name, _)| name)
    }

    pub(super) fn set(self) -> Set {
        self.0
    }

    /// Whether AVX2, BMI1, BMI2, LZCNT, MOVBE, POPCNT and PCLMULQDQ may all be used.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn has_avx2(self) -> bool {
        matches!(self.0, Set::Avx512 | Set::Avx2)
    }

    /// Runs `work`, compiled a second time for the instructions of `has_avx2`. That reaches only what
    /// is inlined, so the closure and its hot callees must be `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2() {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,pclmulqdq")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `available` made this kernel, after `cpu_has_avx2` had found each of them.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(target_arch = "x86_64")]
fn cpu_has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("movbe")
        && is_x86_feature_detected!("popcnt")
        && is_x86_feature_detected!("pclmulqdq")
}

#[cfg(target_arch = "x86_64")]
fn cpu_has_avx512() -> bool {
    cpu_has_avx2()
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("avx512bitalg")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("gfni")
}

/// Asks for the cache line at `address`, which may be any address at all.
#[inline(always)]
#[allow(unused_variables)]
pub(super) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch neither faults nor changes memory.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    };
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch neither faults nor changes memory.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
    };
}
