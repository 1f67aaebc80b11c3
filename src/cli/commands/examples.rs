//! The examples that close `--help` and the sections of the manual page.

pub const GENERAL: &str = "\
Examples:
  huff compress notes.txt                    writes notes.txt.huf
  huff decompress notes.txt.huf copy.txt     restores it as copy.txt
  huff compress -6 photos                    packs a directory into photos.huf
  huff a.csv b.csv                           writes a.csv.huf and b.csv.huf
  huff -dc a.csv.huf | less                  restores to standard output
  huff grep ERROR app.log.huf                searches without unpacking
  huff inspect --text 'go go gophers'        shows counts and codewords
  tar -I huff -cf src.tar.huf src            runs huff as a filter";

pub const COMPRESS: &str = "\
Examples:
  huff compress big.log                      writes big.log.huf
  huff compress -9 book.txt book.huf         tries hardest
  huff compress --each --rm *.csv            replaces each file by its .huf
  pg_dump db | huff --no-clobber -o mon.huf  reads a pipe, and replaces no backup
  huff compress -r --rm logs                 replaces each file under logs
  huff compress -o site.huf index.html css   packs several names
  huff compress --format zip photos          writes photos.zip
  huff compress --base mon.huf tue.sql       stores only what is new
  huff compress --long backups               finds repeats across files
  huff compress --format gzip data.bin       writes data.bin.gz
  huff compress --alphabet words book.txt    one textbook tree over words";

pub const DECOMPRESS: &str = "\
Examples:
  huff decompress big.log.huf                writes big.log
  huff decompress -c big.log.huf | less      writes standard output
  huff decompress --range 1G:4K db.huf -     decodes only that part
  huff decompress --range -64K: db.huf -     decodes only the end
  huff decompress --only 2024/a.jpg p.huf    restores one file of a directory
  huff decompress --base mon.huf tue.huf     restores a difference
  huff decompress photos.zip                 unpacks into photos
  huff decompress --salvage bad.huf out      saves what is sound
  huff decompress --format hbt in.hbt out    reads a course's layout";

pub const RECOMPRESS: &str = "\
Examples:
  huff recompress a.csv.gz                   writes a.csv.huf
  huff recompress -r --rm archive            moves all that is under a directory
  huff recompress -9 a.csv.huf               tries harder, in place";

pub const INSPECT: &str = "\
Examples:
  huff inspect --text 'go go gophers'        shows counts, codewords and sizes
  huff inspect --weights 5,3,2 --steps       builds a tree merge by merge
  huff inspect --svg poem.txt > tree.svg     draws the tree
  huff inspect --table code --bits 0110      decodes with a given code
  huff inspect big.log.huf                   lists blocks, sections and trees";
