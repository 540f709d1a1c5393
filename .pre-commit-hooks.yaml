- id: rinexqc
  name: rinexqc
  description: Check RINEX observation files
  entry: rinexqc check --format concise
  language: python
  files: '(?i)(\.\d\d[od]|\.obs|\.crx|_[a-z]O\.rnx)(\.(gz|z|bz2|zip))?$'
  require_serial: true # rinexqc spreads the files over the cores itself
