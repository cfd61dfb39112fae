# Finds the latest stable release, and gets it wrong.
defmodule Releases do
  def all do
    [
      %{version: "1.0.0", date: ~D[2023-05-30]},
      %{version: "1.1.0", date: ~D[2024-02-12]},
      %{version: "2.0.0-rc", date: ~D[2024-09-01]}
    ]
  end

  def latest(releases) do
    releases
    |> Enum.reject(&String.contains?(&1.version, "-"))
    |> Enum.sort_by(& &1.date)
    |> List.last()
    |> Map.fetch!(:version)
  end
end
