package doclinks

import (
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"

	"lintel/internal/testing/harness"
)

var repository = os.DirFS("../../..")

func read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := fs.ReadFile(repository, name)
	harness.Must(t, err)
	return data
}

// files lists those under the folders whose names end in suffix.
func files(t *testing.T, suffix string, dirs ...string) (names []string) {
	for _, dir := range dirs {
		harness.Must(t, fs.WalkDir(repository, dir, func(name string, d fs.DirEntry, err error) error {
			if err == nil && !d.IsDir() && strings.HasSuffix(name, suffix) {
				names = append(names, name)
			}
			return err
		}))
	}
	if names == nil {
		t.Fatalf("no *%s in %v", suffix, dirs)
	}
	return names
}

func pages(t *testing.T) []string { return files(t, ".md", "README.md", "docs", "examples") }

// link is a relative link, with its file named from the top of the repository.
type link struct{ file, anchor string }

var notInAnchor = regexp.MustCompile(`[^\pL\pN_ -]`)

// parse gives a page's relative links, and the anchors that GitHub makes of its headings.
func parse(t *testing.T, page string) (links []link, anchors []string) {
	source := read(t, page)
	add := func(destination []byte) {
		u, err := url.Parse(string(destination))
		switch {
		case err != nil:
			t.Errorf("%s: %v", page, err)
		case u.IsAbs():
		case u.Path == "":
			links = append(links, link{page, u.Fragment})
		default:
			links = append(links, link{path.Join(path.Dir(page), u.Path), u.Fragment})
		}
	}
	root := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
	walk(root, func(node ast.Node) {
		switch n := node.(type) {
		case *ast.Link:
			add(n.Destination)
		case *ast.Image:
			add(n.Destination)
		case *ast.Heading:
			title := ""
			walk(n, func(node ast.Node) {
				if words, ok := node.(*ast.Text); ok {
					title += string(words.Value(source))
				}
			})
			base := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title), ""), " ", "-")
			anchor := base
			for i := 1; slices.Contains(anchors, anchor); i++ {
				anchor = fmt.Sprint(base, "-", i)
			}
			anchors = append(anchors, anchor)
		}
	})
	return links, anchors
}

func walk(node ast.Node, visit func(ast.Node)) {
	visit(node)
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		walk(child, visit)
	}
}

func follow(t *testing.T, from string, l link) {
	t.Helper()
	if _, err := fs.Stat(repository, l.file); err != nil {
		t.Errorf("%s names %s, which does not exist", from, l.file)
	} else if l.anchor != "" {
		if _, anchors := parse(t, l.file); !slices.Contains(anchors, l.anchor) {
			t.Errorf("%s names %s#%s, but that page has only %v", from, l.file, l.anchor, anchors)
		}
	}
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	for _, page := range pages(t) {
		links, _ := parse(t, page)
		for _, l := range links {
			follow(t, page, l)
		}
	}
}

func TestTheREADMELinksToEveryPage(t *testing.T) {
	links, _ := parse(t, "README.md")
	for _, page := range files(t, ".md", "docs") {
		if !slices.ContainsFunc(links, func(l link) bool { return l.file == page }) {
			t.Errorf("README.md has no link to %s", page)
		}
	}
}

func TestThePagesThatTheCodeNamesExist(t *testing.T) {
	named := regexp.MustCompile(`\b(docs/[\w/.-]+\.(?:md|json))(?:#([\w-]+))?`)
	for _, file := range slices.Concat(files(t, ".go", "cmd", "internal"), files(t, ".asm", "internal"), files(t, "", "doors", "packaging")) {
		for _, m := range named.FindAllStringSubmatch(string(read(t, file)), -1) {
			follow(t, file, link{m[1], m[2]})
		}
	}
}

func TestTheDebianPackageCarriesWhatTheDocsLinkTo(t *testing.T) {
	list := regexp.MustCompile(`(?m)^doc_files=\(([^)]*)\)`).FindSubmatch(read(t, "packaging/build.sh"))
	if list == nil {
		t.Fatal("packaging/build.sh has no doc_files")
	}
	shipped := strings.Fields(string(list[1]))
	for _, page := range pages(t) {
		links, _ := parse(t, page)
		for _, l := range links {
			if !slices.ContainsFunc(shipped, func(name string) bool { return strings.HasPrefix(l.file+"/", name+"/") }) {
				t.Errorf("%s links to %s; add that to doc_files in packaging/build.sh", page, l.file)
			}
		}
	}
}
