//! The hot loops of DEFLATE, which gzip and zip share.
