//! Every graph loads with its known counts.

use byway_formats::{ReadOptions, read_graph};

use super::{binary, graph_file};

#[test]
#[ignore = "needs BYWAY_GRAPHS"]
fn every_graph_has_its_vertices_and_pairs() {
    for (name, vertices, pairs) in [
        ("Geant2012.gml", 40, 61),
        ("Geant2012.graphml", 40, 61),
        ("Cogentco.gml", 197, 243),
        ("Kdl.gml", 754, 895),
        ("Kdl.graphml", 754, 895),
        ("Ntt.gml", 47, 63),
        ("rocketfuel-1239.weights.intra", 315, 972),
        ("as-caida20071105.txt", 26_475, 53_381),
        ("email-Enron.txt.gz", 36_692, 183_831),
        ("soc-Epinions1.txt.gz", 75_879, 405_740),
        ("web-NotreDame.txt.gz", 325_729, 1_090_108),
        ("power.graph", 4_941, 6_594),
        ("USpowerGrid_4941.mtx", 4_941, 6_594),
        ("astro-ph.graph", 16_706, 121_251),
        ("lesmis.graph", 77, 254),
        ("USAir97.mtx", 332, 2_126),
        ("routes.dat", 3_425, 19_256),
        ("PlanetLabData_1", 490, 119_805),
        ("rome99.gr", 3_353, 4_831),
        ("bremen_dist.gr", 40_461, 47_154),
        ("piedmont.graphml", 346, 479),
        ("USA-road-d.NY.gr.gz", 264_346, 365_050),
        ("NE.gr.xz", 1_524_453, 1_934_010),
    ] {
        let mut options = ReadOptions::default();
        match name {
            "as-caida20071105.txt" => options.unweighted = true,
            "routes.dat" => (options.source, options.target) = (Some("3".into()), Some("5".into())),
            _ => {}
        }
        let (graph, report) = read_graph(&graph_file(name), &options).unwrap();
        let topology = graph.topology().unwrap();
        let mut ends: Vec<_> = topology.ends.iter().map(|&[one, other]| (one.min(other), one.max(other))).collect();
        ends.sort_unstable();
        ends.dedup();
        assert_eq!((graph.vertex_count(), ends.len()), (vertices, pairs), "{name}");
        match name {
            "Ntt.gml" => assert_eq!(graph.edge_count(), 216),
            "web-NotreDame.txt.gz" => assert_eq!(report.self_loops, 27_455),
            "routes.dat" => assert!(topology.is_unit()),
            "rome99.gr" => assert_eq!((report.one_way, report.unequal), (803, 3)),
            "piedmont.graphml" => assert!(report.unequal == 0 && !topology.is_unit() && graph.is_geographic()),
            "USA-road-d.NY.gr.gz" => assert!(graph.is_geographic() && report.warnings.is_empty()),
            _ => {}
        }
    }
}

#[test]
#[ignore = "needs BYWAY_GRAPHS"]
fn the_command_asks_where_a_graph_is_ambiguous() {
    for (name, options, remedy) in [
        ("as-caida20071105.txt", &[][..], "--unweighted"),
        ("routes.dat", &[], "--source 3 --target 5"),
        ("Geant2012.gml", &["--weight", "geo"], "--default-weight"),
    ] {
        let output = binary().arg("plan").arg(graph_file(name)).args(options).output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(remedy), "{name}");
    }
}
