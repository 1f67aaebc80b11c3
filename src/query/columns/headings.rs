//! Finding a column by its name.

use std::collections::HashMap;

use crate::query::{Error, Result};

/// A name is looked for as it is, then without blanks around it, and then in any case.
const SPELLINGS: [fn(&str) -> String; 3] =
    [str::to_owned, |name| name.trim().to_owned(), |name| name.trim().to_lowercase()];

pub struct Headings {
    names: Vec<String>,
    /// For each of the [`SPELLINGS`], the places of each name.
    places: [HashMap<String, Vec<usize>>; 3],
}

impl Headings {
    pub fn new(names: Vec<String>) -> Self {
        let places = SPELLINGS.map(|spell| {
            let mut places = HashMap::<_, Vec<_>>::new();
            for (place, name) in names.iter().enumerate() {
                places.entry(spell(name)).or_default().push(place);
            }
            places
        });
        Self { names, places }
    }

    /// Where `name` stands, counted from 0.
    pub fn place_of(&self, name: &str) -> Result<usize> {
        let found = SPELLINGS.iter().zip(&self.places).find_map(|(spell, places)| places.get(&spell(name)));
        match found.map_or(&[][..], Vec::as_slice) {
            [] => Err(Error::UnknownColumn { name: name.into(), known: self.names.clone() }),
            [place] => Ok(*place),
            [first, second, ..] => {
                Err(Error::AmbiguousColumn { name: name.into(), first: first + 1, second: second + 1 })
            }
        }
    }
}
