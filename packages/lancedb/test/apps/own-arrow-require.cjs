require('./own-arrow.cjs')(require('apache-arrow'), require('@lancedb/lancedb'), require('@pennon/core'));
