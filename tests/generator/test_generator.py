"""The generator's output for known calls, and what it says about a faulty description."""

import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path

API = Path(__file__).parents[2] / "transport" / "api"
TABLE = (API / "calls.toml").read_text()
FEATURES = (API / "features.toml").read_text()
MESSAGES = (API / "messages.toml").read_text()
OPCODES = (API / "opcodes.txt").read_text()
WITH_NEW_CALL = FEATURES.replace("extensions = [",
                                 'extensions = ["GL_NV_blend_equation_advanced",', 1)


class GeneratorTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def generate(self, *options, table=TABLE, features=FEATURES, messages=MESSAGES,
                 opcodes=OPCODES):
        """Returns what the generator said, which is nothing if it succeeded."""
        (self.folder / "table.toml").write_text(table)
        (self.folder / "features.toml").write_text(features)
        (self.folder / "messages.toml").write_text(messages)
        (self.folder / "opcodes.txt").write_text(opcodes)
        result = subprocess.run(
            [sys.executable, "-B", "-m", "transport.generator", "--output", self.folder,
             "--table", self.folder / "table.toml", "--opcodes", self.folder / "opcodes.txt",
             "--features", self.folder / "features.toml",
             "--messages", self.folder / "messages.toml", *options], capture_output=True, text=True)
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
        self.assertIn("no opcode for BlendParameteriNV", self.generate(features=WITH_NEW_CALL))
        self.assertEqual(self.generate("--pin", features=WITH_NEW_CALL), "")
        last = int(OPCODES.splitlines()[-1].split()[0])
        self.assertEqual((self.folder / "opcodes.txt").read_text(),
                         f"{OPCODES}{last + 1} BlendParameteriNV\n")

    def test_a_pinned_call_can_be_neither_dropped_nor_moved(self):
        self.assertIn("guests may still send DiscardFramebufferEXT",
                      self.generate(features=FEATURES.replace('"GL_EXT_discard_framebuffer",', ""),
                                    table=TABLE.replace('"DiscardFramebufferEXT",', "")))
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
        messages = MESSAGES.replace(".ReadColourBuffer]", ".ReadBuffer]")
        self.assertRegex(self.generate(messages=messages), "the name of a GL call.*: ReadBuffer")

    def test_both_ends_of_a_message_come_from_its_description(self):
        messages = MESSAGES + '[egl.Probe]\nfields = "Handle surface, bool is_deep, u32[] ids"\n'
        self.assertEqual(self.generate("--pin", messages=messages + 'reply = "text name"'), "")
        self.assert_generated("transport/client/messages.h",
                              "channel.request(Op::kProbe, surface, std::uint32_t{is_deep}, "
                              "wire::Bytes(std::span(ids)));\n    return in.text();")
        self.assert_generated("host_decoder/decoders/dispatch.h", """\
            case Op::kProbe: {
                    const auto surface = call.read<wire::Handle>();
                    const auto is_deep = call.read<std::uint32_t>() != 0;
                    const auto ids = call.list<std::uint32_t>();
                    call.finish();
                    return decoders.egl.probe(surface, is_deep, ids);""")
        self.assert_generated("host_decoder/gl/answers.h",
                              "inline void Probe(Call& call, std::string_view name) {")

    def test_a_message_that_is_not_fully_typed_is_refused(self):
        for lines, complaint in [
                ('fields = "long size"', "the type in 'long size' is not known"),
                ('fields = "Handle"', "'Handle' is not of the form 'TYPE name'"),
                ('fields = "text[] names"', "Probe.names: no such field can go that way"),
                ('reply = "bulk rows, u32 count"', "bulk must be the last field"),
                ('replies = ""', "there is no option replies"),
                ("[screen.Probe]", "more than one message is called Probe")]:
            self.assertIn(complaint, self.generate(messages=f"{MESSAGES}[egl.Probe]\n{lines}"))

    def test_a_new_call_is_kept_from_a_host_that_has_no_opcode_for_it(self):
        self.generate("--pin", features=WITH_NEW_CALL)
        self.assert_generated("guest_encoder/gl/calls.cpp",
                              "context.require_opcode(Op::kBlendParameteriNV);\n    context.send(")
        self.assert_generated("transport/api/tables.cpp",
                              f'{{"GL_NV_blend_equation_advanced", {len(OPCODES.splitlines())}}}')
        self.assert_generated("transport/api/tables.cpp", '{"GL_OES_depth24", 0}')

    def test_a_pointer_of_unknown_length_is_refused(self):
        table = TABLE.replace('"DepthRangeArray*.v" =', "#")
        self.assertIn("DepthRangeArrayfvOES.v: the length '' needs a `len`",
                      self.generate(table=table))
