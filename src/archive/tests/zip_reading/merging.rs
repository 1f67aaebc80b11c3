//! Adding the entries of one `.zip` to another.

use super::*;

fn merged(old: &[u8], new: &[Record]) -> crate::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let result = open(old).unwrap().merge(&open(&plain(new)).unwrap(), &mut bytes, &|_| Ok(()));
    assert_eq!(*result.as_ref().unwrap_or(&0), bytes.len() as u64);
    result.map(|_| bytes)
}

#[test]
fn namesakes_are_replaced_where_they_were_and_all_else_stays() {
    let secret = Record { flags: 1, ..stored("secret", "cannot be decoded") };
    let old = [stored("a", "old"), deflated("b", "kept"), stored("./a", "newer"), secret];
    let old = [b"launcher", &build(&old, true, b"comment")[..], b"tail"].concat();
    let bytes = merged(&old, &[stored("c", "added"), deflated("a", "newest")]).unwrap();
    assert_eq!(paths(&open(&bytes).unwrap()), ["a", "b", "secret", "c"]);
    assert!(bytes.starts_with(b"launcherPK") && bytes.ends_with(b"commenttail"));
    assert!(memchr::memmem::find(&bytes, b"cannot be decoded").is_some());
    let scratch = Scratch::new();
    scratch.unzip(&bytes, &["a", "b", "c"]).unwrap();
    assert_eq!(["out/a", "out/b", "out/c"].map(|path| scratch.read(path)), ["newest", "kept", "added"]);
}

#[test]
fn what_could_not_be_unpacked_is_refused() {
    for (old, new, reason) in
        [("a/", "a", "would replace a directory"), ("a/b", "a", "lies behind"), ("a", "a/b", "lies behind")]
    {
        let error = merged(&plain(&[stored(old, "")]), &[stored(new, "")]).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
}
