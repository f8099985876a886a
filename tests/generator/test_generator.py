"""The generator's output for known calls, and what it says about a faulty description."""

import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

API = Path(__file__).parents[2] / "transport" / "api"
TABLE = (API / "gles.toml").read_text()
OPCODES = (API / "opcodes.txt").read_text()


class GeneratorTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def generate(self, *options, table=TABLE, opcodes=OPCODES):
        """Returns what the generator said, which is nothing if it succeeded."""
        (self.folder / "table.toml").write_text(table)
        (self.folder / "opcodes.txt").write_text(opcodes)
        result = subprocess.run(
            [sys.executable, "-B", "-m", "transport.generator", "--output", self.folder,
             "--table", self.folder / "table.toml", "--opcodes", self.folder / "opcodes.txt",
             *options], capture_output=True, text=True)
        self.assertEqual(result.returncode != 0, bool(result.stderr))
        return result.stderr

    def assert_generated(self, path, code):
        self.assertIn(textwrap.dedent(code), (self.folder / path).read_text())

    def test_a_decoder_checks_all_lengths_before_it_calls_the_driver(self):
        self.assertEqual(self.generate(), "")
        self.assert_generated("host_decoder/gl/decoders.cpp", """\
            static void Uniform3fv(Context& context, Call& call) {
                auto location = call.read<GLint>();
                auto count = call.read<GLsizei>();
                const auto value = call.array<GLfloat>(Size(count)*3, Null::kReadsAsZeros);
                call.finish();
                context.gl.Uniform3fv(location, count, value.data());
            }""")

    def test_sizes_are_64_bits_on_the_wire_whatever_the_guest(self):
        self.generate()
        self.assert_generated("guest_encoder/gl/calls.cpp",
                              "context.send(Op::kBufferSubData, GLenum{target}, "
                              "std::int64_t{offset}, std::int64_t{size}, wire::Bytes(data, ")

    def test_an_alias_shares_its_originals_code(self):
        self.generate()
        self.assert_generated("guest_encoder/gl/calls.cpp",
                              '[[gnu::alias("glUnmapBuffer")]] decltype(glUnmapBuffer) '
                              "glUnmapBufferOES;")
        self.assertNotIn("UnmapBufferOES", OPCODES)

    def test_a_new_call_needs_an_opcode_and_gets_the_next_one(self):
        table = TABLE.replace("extensions = [", 'extensions = ["GL_NV_polygon_mode",', 1)
        self.assertIn("no opcode for PolygonModeNV", self.generate(table=table))
        self.assertEqual(self.generate("--pin", table=table), "")
        last = int(OPCODES.splitlines()[-1].split()[0])
        self.assertEqual((self.folder / "opcodes.txt").read_text(),
                         f"{OPCODES}{last + 1} PolygonModeNV\n")

    def test_a_pinned_call_can_be_neither_dropped_nor_moved(self):
        self.assertIn("guests may still send ClipControlEXT",
                      self.generate(table=TABLE.replace('"GL_EXT_clip_control",', "")))
        self.assertIn("opcodes.txt:3: expected '1'",
                      self.generate(opcodes=OPCODES.replace("1 Await\n", "", 1)))

    def test_every_releases_opcodes_still_mean_the_same(self):
        kept = list((Path(__file__).parents[1] / "releases").glob("*.opcodes"))
        self.assertTrue(kept)
        for table in kept:
            self.assertTrue(OPCODES.startswith(table.read_text()), table)

    def test_a_misspelt_name_is_refused(self):
        self.assertIn("does not exist: Finnish",
                      self.generate(table=TABLE.replace('["Finish"]', '["Finnish"]')))

    def test_a_message_may_not_take_a_calls_name(self):
        self.assertIn("the name of a GL call: ReadBuffer",
                      self.generate(table=TABLE.replace("ReadColourBuffer =", "ReadBuffer =")))

    def test_a_pointer_of_unknown_length_is_refused(self):
        table = TABLE.replace('"DepthRangeArrayfvOES.v" =', "#")
        self.assertIn("DepthRangeArrayfvOES.v: the length '' needs a `len`",
                      self.generate(table=table))
