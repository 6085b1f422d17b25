package manifest

import (
	"bytes"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"lintel/internal/config/jsonfile"
)

func compileSchema(t *testing.T, fragment string) *jsonschema.Schema {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile("../../../docs/door.schema.json" + fragment)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

// objects pairs each object in the schema with the code that reads it.
var objects = map[string]func(*reader, *jsonfile.Object){
	"":                    (*reader).door,
	"#/$defs/dropfile":    func(r *reader, o *jsonfile.Object) { r.dropfile(o) },
	"#/$defs/remote":      func(r *reader, o *jsonfile.Object) { r.remote(o) },
	"#/$defs/tunnel":      func(r *reader, o *jsonfile.Object) { r.tunnel(o) },
	"#/$defs/bulletin":    func(r *reader, o *jsonfile.Object) { r.bulletin(o) },
	"#/$defs/dos":         func(_ *reader, o *jsonfile.Object) { dosOptions(o) },
	"#/$defs/sandbox":     func(r *reader, o *jsonfile.Object) { r.sandbox(o) },
	"#/$defs/maintenance": func(r *reader, o *jsonfile.Object) { r.m.Runtime = RuntimeExternal; r.maintenance(o) },
	"#/$defs/cleanup":     func(r *reader, o *jsonfile.Object) { r.m.Runtime = RuntimeExternal; r.cleanup(o) },
}

func probe(fragment, text string) *jsonfile.Object {
	o, _ := jsonfile.Parse("probe", []byte(text))
	objects[fragment](&reader{m: &Manifest{}}, o)
	return o
}

func sameSet(t *testing.T, what string, schema, validator []string) {
	t.Helper()
	if a, b := slices.Sorted(slices.Values(schema)), slices.Sorted(slices.Values(validator)); !slices.Equal(a, b) {
		t.Errorf("%s:\n   schema %v\nvalidator %v", what, a, b)
	}
}

func TestSchemaHasTheValidatorsKeysAndChoices(t *testing.T) {
	choiceList := regexp.MustCompile(`is not known; write (\w+(?:(?:, | or )\w+)*)$`)
	for fragment := range objects {
		schema, empty := compileSchema(t, fragment), probe(fragment, "{}")
		sameSet(t, fragment+" keys", slices.Collect(maps.Keys(schema.Properties)), empty.Known())
		var required []string
		for _, p := range empty.Problems() {
			required = append(required, p.Field)
		}
		sameSet(t, fragment+" required", schema.Required, required)

		for key, property := range schema.Properties {
			var listed, accepted []string
			if property.Ref != nil {
				property = property.Ref
			}
			if property.Enum != nil {
				for _, value := range property.Enum.Values {
					if value != "native_elixir" { // read, but never suggested
						listed = append(listed, value.(string))
					}
				}
			}
			for _, p := range probe(fragment, `{"`+key+`": "?"}`).Problems() {
				if found := choiceList.FindStringSubmatch(p.Message); found != nil {
					accepted = strings.Split(strings.Replace(found[1], " or ", ", ", 1), ", ")
				}
			}
			sameSet(t, key+" choices", listed, accepted)
		}
	}
	if got := compileSchema(t, "#/$defs/variable").Not.Pattern.String(); got != sensitiveEnv.String() {
		t.Errorf("the schema's secret names are %s, the validator's %s", got, sensitiveEnv)
	}
}

func TestSchemaAgreesOnFiles(t *testing.T) {
	schema := compileSchema(t, "")
	validate := func(data []byte) error {
		instance, err := jsonschema.UnmarshalJSON(bytes.NewReader(data))
		if err != nil {
			t.Fatal(err)
		}
		return schema.Validate(instance)
	}
	for members := range good {
		for _, data := range [][]byte{with(t, members), roundTrip(t, mustLoad(t, members))} {
			if err := validate(data); err != nil {
				t.Errorf("the schema refuses %s: %v", data, err)
			}
		}
	}
	for members := range bad {
		if validate(with(t, members)) == nil {
			t.Errorf("the schema accepts %s", members)
		}
	}
}

func TestReferenceNamesEveryKeyAndTokenAndItsExampleLoads(t *testing.T) {
	page, err := os.ReadFile("../../../docs/sysops/manifests.md")
	if err != nil {
		t.Fatal(err)
	}
	remotes, err := os.ReadFile("../../../docs/sysops/door-servers.md")
	if err != nil {
		t.Fatal(err)
	}
	page = append(page, remotes...)
	var words []string
	for fragment := range objects {
		words = append(words, probe(fragment, "{}").Known()...)
	}
	for _, token := range tokens {
		words = append(words, "{"+token.name+"}")
	}
	for _, word := range words {
		if !bytes.Contains(page, []byte("`"+word+"`")) {
			t.Errorf("the page lacks %s", word)
		}
	}
	_, example, _ := bytes.Cut(page, []byte("```jsonc"))
	example, _, _ = bytes.Cut(example, []byte("```"))
	if _, problems := Parse("example", example, options); problems != nil {
		t.Error(problems)
	}
}
