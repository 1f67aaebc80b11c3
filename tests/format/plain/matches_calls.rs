//! "Calls", in `docs/format-matches.md`.

pub fn undo_x86(block: &mut [u8]) {
    let mut e = 0;
    for p in 3..block.len().saturating_sub(3) {
        let call = p > e && block[p - 1] == 0xE8;
        let load = p >= e + 3
            && [0x48, 0x4C].contains(&block[p - 3])
            && [0x89, 0x8B, 0x8D, 0x8F].contains(&block[p - 2])
            && block[p - 1] % 8 == 5
            && block[p - 1] < 64;
        if !call && !load {
            continue;
        }
        e = p + 4;
        if [0x00, 0xFF].contains(&block[p + 3]) {
            let operand = i32::from_le_bytes(block[p..e].try_into().unwrap());
            let restored = (i64::from(operand) - e as i64 + (1 << 24)).rem_euclid(1 << 25) - (1 << 24);
            block[p..e].copy_from_slice(&(restored as i32).to_le_bytes());
        }
    }
}

pub fn undo_arm64(block: &mut [u8]) {
    for i in 0..block.len() / 4 {
        let bytes = &mut block[4 * i..4 * i + 4];
        let w = i64::from(u32::from_le_bytes((&*bytes).try_into().unwrap()));
        if w / (1 << 26) == 37 {
            let restored = 37 * (1 << 26) + (w - i as i64).rem_euclid(1 << 26);
            bytes.copy_from_slice(&(restored as u32).to_le_bytes());
        }
    }
}
