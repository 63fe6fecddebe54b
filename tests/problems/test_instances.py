import pytest

import ctrlkit as ck


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_data_file_is_read_as_people_save_it(tmp_path, encoding):
    (tmp_path / "soco").mkdir()
    (tmp_path / "soco" / "shift_f1.txt").write_bytes("1\r\n2\r\n".encode(encoding))
    # The sphere around (1, 2), with F1's bias of -450.
    assert ck.problem("soco-f1", dim=2, data_dir=tmp_path)([0, 0]) == 1 + 4 - 450
