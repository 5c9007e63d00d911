// @lancedb/lancedb, the test oracle, works with apache-arrow 18 at most. As a peer it would get our newer copy, and
// neither an override nor a package extension can turn a peer into a dependency.
function readPackage(manifest) {
  if (manifest.name === '@lancedb/lancedb') {
    delete manifest.peerDependencies['apache-arrow'];
    manifest.dependencies['apache-arrow'] = '18.1.0';
  }
  return manifest;
}

module.exports = { hooks: { readPackage } };
