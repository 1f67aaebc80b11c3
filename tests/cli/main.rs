//! The real binary, run as people and scripts run it. The commands are lines for `bash`.

#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod sandbox;

mod bases;
mod damage;
mod directories;
mod existing;
mod files;
mod formats;
mod habits;
mod interruptions;
mod listing;
mod machines;
mod permissions;
mod recompress;
mod round_trips;
mod salvage;
mod several;
mod slips;
mod streams;
mod terminals;
mod usage;
