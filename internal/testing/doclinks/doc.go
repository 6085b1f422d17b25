// Package doclinks tests that the links in the docs lead somewhere, in the
// repository and in the Debian package.
package doclinks
