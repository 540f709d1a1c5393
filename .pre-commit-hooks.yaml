- id: rinexqc
  name: rinexqc
  description: Check RINEX observation files
  entry: rinexqc check --format concise
  language: python
  files: '(?i)(\.\d\d[od]|\.obs|\.crx|_[a-z]O\.rnx)(\.(gz|z|bz2|zip))?$'
  require_serial: true # rinexqc spreads the files over the cores itself
- id: rinexqc-all-kinds
  name: rinexqc
  description: Check RINEX observation, navigation and weather files
  entry: rinexqc check --format concise --kinds all
  language: python
  files: '(?i)(\.\d\d[odnglhpqfim]|\.(obs|nav|met|crx)|_[a-z][ONM]\.rnx)(\.(gz|z|bz2|zip))?$'
  require_serial: true
